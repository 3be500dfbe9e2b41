// A plugin's view of its checked config.
#include <stdarg.h>
#include <stdio.h>

#include "config/node.h"
#include "core/context.h"
#include "supple/material.h"

bool sup_param_given(const sup_setup *setup, const char *name) {
    return sup_node_get(setup->config, name) != NULL;
}

double sup_param_number(const sup_setup *setup, const char *name) {
    return sup_node_number(setup->config, name);
}

int sup_param_integer(const sup_setup *setup, const char *name) {
    return (int)sup_node_number(setup->config, name);
}

bool sup_param_boolean(const sup_setup *setup, const char *name) {
    return sup_node_number(setup->config, name) != 0;
}

const char *sup_param_text(const sup_setup *setup, const char *name) {
    return sup_node_text(setup->config, name);
}

sup_vec3 sup_param_vector(const sup_setup *setup, const char *name) {
    return sup_node_vector(setup->config, name);
}

size_t sup_param_numbers(const sup_setup *setup, const char *name, size_t room, double *numbers) {
    size_t count = sup_node_count(setup->config, name);
    for (size_t k = 0; k < count && k < room; k++)
        numbers[k] = sup_node_get(setup->config, name)->items[k]->number;
    return count;
}

double sup_param_or(const sup_setup *setup, const char *name, double computed) {
    return sup_node_number_or(setup->config, name, computed);
}

void *sup_param_fail(const sup_setup *setup, const char *name, const char *format, ...) {
    char message[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const sup_node *node = sup_node_get(setup->config, name);
    sup_fail_at(setup->context, (node ? node : setup->config)->position, "%s", message);
    return NULL;
}

sup_lame sup_param_lame(const sup_setup *setup) {
    return sup_lame_from(sup_param_number(setup, "young"), sup_param_number(setup, "poisson"));
}

void *sup_lame_create(const sup_setup *setup) {
    sup_lame *lame = SUP_NEW(setup->arena, sup_lame, 1);
    *lame = sup_param_lame(setup);
    return lame;
}
