// The outcome of a measure, and the config of the plugin that is measured.
#include "conformance/audit.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "config/yaml.h"

static const char *formatted(sup_arena *arena, const char *format, va_list arguments) {
    char text[SUP_MESSAGE_SIZE];
    (void)vsnprintf(text, sizeof text, format, arguments);
    return sup_format(arena, "%s", text);
}

double sup_audit_skip(sup_audit *audit, const char *why) {
    audit->skipped = why;
    return NAN;
}

double sup_audit_trouble(sup_audit *audit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!audit->trouble)
        audit->trouble = formatted(audit->arena, format, arguments);
    va_end(arguments);
    return NAN;
}

double sup_audit_failure(sup_audit *audit) {
    return sup_audit_trouble(audit, "%s",
                             audit->context->status == SUP_OK ? "it failed without giving a cause"
                                                              : audit->context->message);
}

bool sup_audit_is_left_out(sup_audit *audit) {
    for (size_t k = 0; k < audit->findings->count; k++)
        if (audit->findings->items[k].verdict == SUP_FAILS)
            (void)sup_audit_skip(audit, "mend the failure above first");
    return audit->skipped != NULL;
}

void sup_audit_worst(sup_audit *audit, double *worst, double figure, const char *format, ...) {
    if (isnan(*worst) || figure <= *worst)
        return;
    *worst = figure;
    va_list arguments;
    va_start(arguments, format);
    audit->detail = formatted(audit->arena, format, arguments);
    va_end(arguments);
}

const sup_param *sup_audit_param(const sup_audit *audit, const char *name) {
    const sup_param *tables[] = {audit->plugin->params, sup_kind_find(audit->plugin->kind)->params};
    for (size_t t = 0; t < SUP_COUNT(tables); t++)
        for (const sup_param *param = tables[t]; param && param->name; param++)
            if (strcmp(param->name, name) == 0)
                return param;
    return NULL;
}

bool sup_audit_may_set(const sup_audit *audit, const char *name) {
    return sup_audit_param(audit, name) && !sup_node_get(audit->given, name);
}

sup_node *sup_audit_yaml(sup_audit *audit, const char *yaml) {
    return sup_yaml_parse(audit->context, audit->arena, (sup_bytes){yaml, strlen(yaml)},
                          audit->given->position);
}

sup_node *sup_audit_config(sup_audit *audit, const char *keys) {
    sup_node *config = sup_node_copy(audit->arena, audit->given);
    const sup_node *own = sup_audit_yaml(audit, keys);
    for (size_t k = 0; own && k < own->count; k++)
        if (sup_audit_may_set(audit, own->items[k]->key))
            sup_node_put(config, own->items[k]->key, own->items[k]);
    return config;
}

sup_instance *sup_audit_instance(sup_audit *audit, const char *keys, const sup_body *body) {
    sup_instance *instance = SUP_NEW(audit->arena, sup_instance, 1);
    sup_node *config = sup_check_plugin(audit->context, audit->arena, sup_audit_config(audit, keys),
                                        audit->plugin->kind);
    if (config &&
        sup_instance_create(instance, (sup_setup){audit->context, audit->arena, config, 0, body}))
        return instance;
    sup_audit_failure(audit);
    return NULL;
}

sup_mat3 sup_random_matrix(sup_random *random, double deviation) {
    sup_mat3 A;
    for (int k = 0; k < 9; k++)
        A.e[k / 3][k % 3] = deviation * sup_random_normal(random);
    return A;
}

sup_vec3 sup_random_direction(sup_random *random) {
    return sup_vec_unit(sup_mat_column(sup_random_matrix(random, 1), 0));
}

sup_mat3 sup_random_rotation(sup_random *random) {
    return sup_mat_rotation(sup_mat_column(sup_random_matrix(random, 2), 0));
}
