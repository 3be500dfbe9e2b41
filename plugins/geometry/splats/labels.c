// Labels from a PLY's property or from a file beside the capture, and the splats that they pick.
#include "labels.h"

#include <stdlib.h>
#include <string.h>

#include "config/node.h"
#include "core/context.h"
#include "core/npy.h"
#include "math/sort.h"

enum { MOST_LISTED = 24 };

static bool is_whole(double number) { return fabs(number) <= 0x1p53 && number == floor(number); }

// Numbers between spaces, commas or semicolons, perhaps in quotes or brackets. '#' starts a
// comment, and lines that start with a word may come first, as a header. The count catches what
// else there is.
static bool read_text(const sup_splat_file *file, const char *path, sup_bytes content,
                      sup_array *labels) {
    static const char gaps[] = " \t,;\"'[]", ends[] = " \t,;\"'[]#\r\n";
    sup_bytes text = sup_bytes_decode(file->scratch, content);
    const char *at = text.data;
    if (strlen(at) < text.size)
        return sup_fail(file->context, SUP_BAD_INPUT,
                        "%s: it is neither text nor a .npy file; save the labels as one of those",
                        path);
    for (size_t line = 1; *(at += strspn(at, gaps));) {
        size_t size = strcspn(at, ends);
        char *end = NULL;
        double number = size ? strtod(at, &end) : 0;
        if (*at == '\r' || *at == '\n') {
            line += at[0] == '\n' || at[1] != '\n';
            at++;
        } else if (*at == '#' || (end == at && labels->shape[0] == 0)) {
            at += strcspn(at, "\r\n");
        } else if (end != at + size || !is_whole(number)) {
            return sup_fail(file->context, SUP_BAD_INPUT,
                            "%s:%zu: '%.*s' is no label; give a whole number for each splat", path,
                            line, (int)sup_size_min(size, 40), at);
        } else {
            SUP_PUSH(file->scratch, labels->data, labels->shape[0], number);
            at += size;
        }
    }
    return true;
}

static bool read_side_file(sup_splat_file *file, const char *path) {
    sup_bytes content;
    sup_array array = {1};
    if (!sup_file_read(file->context, file->scratch, path, &content) ||
        !(content.size >= 6 && memcmp(content.data, "\x93NUMPY", 6) == 0
              ? sup_npy_read(file->context, file->scratch, path, &array)
              : read_text(file, path, content, &array)))
        return false;
    size_t count = 1;
    for (size_t k = 0; k < array.rank; k++)
        count *= array.shape[k];
    file->labels = array.data;
    return count == file->stated ||
           sup_fail(file->context, SUP_BAD_INPUT,
                    "%s: it has %zu numbers, and %s has %zu splats; give one label for each, in "
                    "their order, and no other column",
                    path, count, sup_path_name(file->path), file->stated);
}

// As "0 (120 splats), 3 (45)".
static const char *list_labels(sup_arena *arena, const sup_splat_file *file) {
    double *sorted = SUP_NEW(file->scratch, double, file->count);
    for (size_t s = 0; s < file->count; s++)
        sorted[s] = file->labels[file->rows[s]];
    sup_numbers_sort(file->count, sorted);
    sup_text text = sup_text_create(arena);
    size_t kinds = 0;
    for (size_t first = 0, end = 0; first < file->count; first = end, kinds++) {
        while (end < file->count && sorted[end] == sorted[first])
            end++;
        if (kinds < MOST_LISTED)
            sup_text_print(&text, kinds ? ", %.0f (%zu)" : "%.0f (%zu splats)", sorted[first],
                           end - first);
    }
    if (kinds > MOST_LISTED)
        sup_text_print(&text, ", and %zu more up to %.0f", kinds - MOST_LISTED,
                       sorted[file->count - 1]);
    return text.data;
}

// `source` is the key that says where they are, if any does.
static bool find_labels(const sup_setup *setup, sup_splat_file *file, const char *source) {
    bool is_beside = sup_param_given(setup, "label_file"),
         is_wanted = sup_param_given(setup, "labels");
    if (is_beside && sup_param_given(setup, "label_property"))
        return sup_param_fail(setup, "label_file",
                              "both 'label_file' and 'label_property' are given; keep one");
    if (is_beside && !read_side_file(file, sup_param_text(setup, "label_file")))
        return sup_param_fail(setup, "label_file", "%s", sup_context_error(setup->context));
    if (!file->labels)
        return !(source || is_wanted) ||
               sup_param_fail(setup, source ? source : "labels",
                              "%s holds no labels; give 'label_file', or for a PLY name the "
                              "property as 'label_property'",
                              file->path);
    if (is_wanted && !source && file->other_labels)
        return sup_param_fail(setup, "labels",
                              "%s has both '%s' and '%s'; choose one as 'label_property'",
                              file->path, file->label_property, file->other_labels);
    for (size_t s = 0; s < file->count; s++) {
        double label = file->labels[file->rows[s]];
        if (is_whole(label))
            continue;
        file->labels = NULL;
        return !(source || is_wanted) ||
               sup_param_fail(setup, source ? source : "labels",
                              "splat %u of %s has the label %g; give whole numbers", file->rows[s],
                              file->path, label);
    }
    return true;
}

bool sup_labels_pick(const sup_setup *setup, sup_splat_file *file, bool *picked,
                     const char **listing) {
    const char *source = sup_param_given(setup, "label_file")       ? "label_file"
                         : sup_param_given(setup, "label_property") ? "label_property"
                                                                    : NULL;
    if (!find_labels(setup, file, source))
        return false;
    if (!file->labels)
        return true;
    const char *all = list_labels(file->scratch, file);
    *listing = sup_format(setup->arena, "%s, in '%s'", all,
                          sup_param_given(setup, "label_file")
                              ? sup_path_name(sup_param_text(setup, "label_file"))
                              : file->label_property);
    const sup_node *wanted = sup_node_get(setup->config, "labels");
    if (!wanted || wanted->count == 0)
        return !(source || wanted) ||
               sup_param_fail(setup, wanted ? "labels" : source,
                              "no label is chosen; give 'labels', as a list of some of %s", all);
    bool *is_found = SUP_NEW(file->scratch, bool, wanted->count);
    for (size_t s = 0; s < file->count; s++) {
        bool has_one = false;
        for (size_t k = 0; k < wanted->count; k++)
            if (file->labels[file->rows[s]] == wanted->items[k]->number)
                has_one = is_found[k] = true;
        picked[s] = picked[s] && has_one;
    }
    for (size_t k = 0; k < wanted->count; k++)
        if (!is_found[k])
            return sup_fail_at(setup->context, wanted->items[k]->position,
                               "no splat of %s has the label %s; it has %s", file->path,
                               wanted->items[k]->text, all);
    return true;
}
