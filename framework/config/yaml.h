// Reading and writing YAML, with libyaml.
#ifndef SUP_CONFIG_YAML_H
#define SUP_CONFIG_YAML_H

#include "config/node.h"

// Parses one document of UTF-8. If origin.line is not 0, nodes get their lines and columns;
// otherwise they all get `origin`. Returns NULL after a failure.
sup_node *sup_yaml_parse(sup_context *context, sup_arena *arena, sup_bytes text,
                         sup_position origin);

// Reads a file as it was saved; `extends` is left as it stands.
sup_node *sup_yaml_read(sup_context *context, sup_arena *arena, const char *path);

// A document that reads back as the same tree.
const char *sup_yaml_text(sup_arena *arena, const sup_node *node);
// The same on one line, without a newline.
const char *sup_yaml_line(sup_arena *arena, const sup_node *node);

#endif
