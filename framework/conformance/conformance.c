// Runs a kind's suite on a plugin, and judges each figure against its limit.
#include "conformance/conformance.h"

#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "conformance/audit.h"
#include "core/files.h"
#include "device/device.h"
#include "study/escape.h"

// The first that suits a plugin is its own.
static const sup_suite *const suites[] = {
    &sup_particles_suite,  &sup_grid_suite,       &sup_meshless_suite, &sup_geometry_suite,
    &sup_basis_suite,      &sup_quadrature_suite, &sup_material_suite, &sup_plasticity_suite,
    &sup_integrator_suite, &sup_contact_suite,    &sup_output_suite,   &sup_metric_suite};

static const sup_suite *suite_of(sup_context *context, const sup_plugin *plugin) {
    for (size_t k = 0; k < SUP_COUNT(suites); k++)
        if (strcmp(suites[k]->kind, plugin->kind) == 0 &&
            (!suites[k]->suits || suites[k]->suits(plugin)))
            return suites[k];
    sup_fail(context, SUP_BAD_INPUT, "supple: there are no checks for a %s", plugin->kind);
    return NULL;
}

static bool refuse_device(sup_context *context, const sup_plugin *plugin) {
    return sup_fail(context, SUP_BAD_INPUT,
                    "supple: the %s '%s' has no device code; check it without --device cuda",
                    plugin->kind, plugin->name);
}

static bool may_use_device(sup_context *context, const sup_plugin *plugin) {
    static const char *const kinds[] = {"material", "plasticity", "integrator", "basis"};
    bool may = !context->device;
    for (size_t k = 0; k < SUP_COUNT(kinds); k++)
        may = may || sup_string_equal(plugin->kind, kinds[k]);
    return may || refuse_device(context, plugin);
}

static size_t launches(const sup_context *context) {
    return context->device ? context->device->launches : 0;
}

static bool read_keys(sup_audit *audit, const char *const *overrides) {
    const sup_plugin *plugin = audit->plugin;
    sup_position origin = {"supple check"};
    sup_node *given = sup_node_create(audit->arena, SUP_NODE_MAP, origin);
    audit->given = given;
    given = sup_config_merge(given,
                             sup_audit_yaml(audit, sup_default_trial(plugin->kind, plugin->name)));
    if (!sup_config_override(audit->context, given, overrides))
        return false;
    if (sup_node_get(given, "type"))
        return sup_fail_at(audit->context, sup_node_get(given, "type")->position,
                           "the command names the plugin; leave this out");
    for (const sup_param *param = plugin->params; param && param->name; param++)
        if ((param->flags & SUP_REQUIRED) && !sup_node_get(given, param->name))
            return sup_fail(audit->context, SUP_BAD_INPUT,
                            "supple: the %s '%s' needs '%s' (%s); give it with --set %s=VALUE",
                            plugin->kind, plugin->name, param->name, param->help, param->name);
    audit->findings->title =
        sup_format(audit->arena, "%s %s%s%s", plugin->kind, plugin->name, given->count ? " " : "",
                   given->count ? sup_yaml_line(audit->arena, given) : "");
    sup_node_put(given, "type", sup_node_scalar(audit->arena, plugin->name, origin));
    return true;
}

static sup_finding judge(const sup_audit *audit, sup_arena *arena, const sup_property *property,
                         double figure) {
    sup_finding finding = {property->name, SUP_SKIPPED, NAN, property->limit};
    if (audit->skipped) {
        finding.measured = sup_format(arena, "%s", audit->skipped);
        return finding;
    }
    finding.figure = audit->trouble ? NAN : figure;
    bool holds = finding.figure <= property->limit;
    finding.verdict = holds ? SUP_PASSES : property->optional ? SUP_REMARK : SUP_FAILS;
    finding.advice = holds ? NULL : property->advice;
    if (audit->trouble)
        finding.measured = sup_format(arena, "%s", audit->trouble);
    else
        finding.measured = sup_format(
            arena, "%s %s (limit %g)%s%s", property->figure,
            isnan(figure) ? "NaN" : sup_format(arena, figure < 1 ? "%.2g" : "%.4g", figure + 0.0),
            property->limit, audit->detail ? ", " : "", audit->detail ? audit->detail : "");
    return finding;
}

static sup_finding measure(const sup_audit *whole, const sup_property *property) {
    sup_audit audit = *whole;
    audit.arena = sup_arena_create(whole->arena);
    audit.random = sup_random_create(0, 0);
    audit.context->status = SUP_OK;
    double figure = property->measure(&audit);
    sup_finding finding = judge(&audit, whole->arena, property, figure);
    sup_arena_destroy(audit.arena);
    return finding;
}

// Only its trials show whether an integrator or a basis has any work for a device.
static bool tell_of_device(sup_audit *audit, size_t launched) {
    sup_context *context = audit->context;
    if (!sup_device_check(context))
        return false;
    if (launched == 0)
        return refuse_device(context, audit->plugin);
    audit->findings->title =
        sup_format(audit->arena, "%s, on %s", audit->findings->title, context->device->name);
    sup_result(context,
               sup_format(audit->arena, "These checks launched %zu kernels on the device: %s\n",
                          launched, context->device->name));
    return true;
}

bool sup_conformance_check(sup_context *context, sup_arena *arena, const sup_plugin *plugin,
                           const char *const *overrides, const char *out, sup_findings *findings) {
    *findings = (sup_findings){0};
    sup_audit audit = {context, arena, plugin, .findings = findings,
                       .out = out ? out : sup_path_join(arena, "out/check", plugin->name)};
    const sup_suite *suite = suite_of(context, plugin);
    size_t before = launches(context);
    audit.subject = suite && may_use_device(context, plugin) && read_keys(&audit, overrides)
                        ? suite->prepare(&audit)
                        : NULL;
    if (!audit.subject || !sup_folder_create(context, audit.out))
        return false;
    sup_result(context, sup_format(arena, "%s\n", sup_escape_terminal(arena, findings->title)));
    size_t counts[SUP_SKIPPED + 1] = {0};
    for (const sup_property *property = suite->properties; property->name; property++) {
        sup_finding finding = measure(&audit, property);
        counts[finding.verdict]++;
        SUP_PUSH(arena, findings->items, findings->count, finding);
        sup_result(context, sup_finding_line(arena, &finding));
    }
    if (context->device && !tell_of_device(&audit, launches(context) - before))
        return false;
    if (suite->draw)
        suite->draw(&audit);
    if (!sup_findings_write(context, arena, findings, audit.out))
        return false;
    sup_result(
        context,
        sup_format(arena, "%zu passed, %zu failed, %zu noted, %zu skipped; see %s\n",
                   counts[SUP_PASSES], counts[SUP_FAILS], counts[SUP_REMARK], counts[SUP_SKIPPED],
                   sup_escape_terminal(arena, sup_path_join(arena, audit.out, "report.html"))));
    return counts[SUP_FAILS] == 0 ||
           sup_fail(context, SUP_FAILED, "supple: the %s '%s' fails %zu of its %zu checks",
                    plugin->kind, plugin->name, counts[SUP_FAILS],
                    findings->count - counts[SUP_SKIPPED]);
}
