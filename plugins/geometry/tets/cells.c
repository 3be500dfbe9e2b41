// Takes numbers from a text or binary file, and checks the nodes and cells made of them.
#include "cells.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/context.h"

// Six tetrahedra for each cell, and four faces for each of those, are counted in 32 bits.
enum { MOST_ITEMS = 150000000 };

// Products of five lengths must not overflow.
static const double largest_coordinate = 1e30;

void sup_cell_file_start(sup_cell_file *file, bool binary) {
    sup_bytes bytes = binary ? file->content : sup_bytes_decode(file->arena, file->content);
    file->scan = sup_scan_create(file->scan.context, file->scan.path, bytes);
    file->binary = binary;
    if (binary)
        file->scan.end = file->scan.at + bytes.size;
}

bool sup_cell_file_fail(sup_cell_file *file, const char *format, ...) {
    if (file->failed)
        return false;
    file->failed = true;
    char cause[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    // It may quote the file, and goes to a terminal.
    for (char *c = cause; *c; c++)
        *c = (char)((unsigned char)*c < ' ' ? '?' : *c);
    if (file->binary || file->scan.line == 0)
        return sup_fail(file->scan.context, SUP_BAD_INPUT, "%s: %s", file->scan.path, cause);
    return sup_scan_fail(&file->scan, "%s", cause);
}

void sup_cell_file_expected(sup_cell_file *file, sup_word found, const char *what) {
    if (!file->failed)
        sup_scan_expected(&file->scan, found, what);
    file->failed = true;
}

void sup_cell_file_doubt_end(const sup_cell_file *file) {
    const sup_scan *scan = &file->scan;
    if (!file->failed && scan->at == scan->end && scan->end[-1] >= '0' && scan->end[-1] <= '9')
        sup_note(scan->context, "%s may be cut off: its last number has no newline after it",
                 sup_path_name(scan->path));
}

sup_word sup_take_word(sup_cell_file *file) {
    return !file->failed && sup_scan_seek(&file->scan) ? sup_scan_word(&file->scan)
                                                       : (sup_word){"", 0};
}

void sup_take_keyword(sup_cell_file *file, const char *keyword) {
    sup_word word = sup_take_word(file);
    if (!sup_word_is(word, keyword))
        sup_cell_file_expected(file, word, keyword);
}

const char *sup_take_bytes(sup_cell_file *file, size_t size, const char *what) {
    if (size > (size_t)(file->scan.end - file->scan.at))
        sup_cell_file_fail(file, "the file is cut off: it ends where %s should be", what);
    if (file->failed)
        return NULL;
    file->scan.at += size;
    return file->scan.at - size;
}

double sup_take(sup_cell_file *file, sup_binary type, const char *what) {
    if (file->binary && type != SUP_AS_TEXT) {
        const char *bytes = sup_take_bytes(file, sup_binary_size(type), what);
        return bytes ? sup_binary_read(bytes, type, file->big_endian) : 0;
    }
    double number = 0;
    sup_scan_seek(&file->scan);
    file->failed = file->failed || !sup_scan_number(&file->scan, what, &number);
    return file->failed ? 0 : number;
}

size_t sup_take_count(sup_cell_file *file, sup_binary type, const char *what) {
    double count = sup_take(file, type, what);
    if (!(count >= 0 && count == floor(count)))
        sup_cell_file_fail(file, "found %g where %s should be", count, what);
    else if (count > (double)(file->scan.end - file->scan.at))
        sup_cell_file_fail(file,
                           "the file is cut off or damaged: %s is %.15g, and %td bytes follow",
                           what, count, file->scan.end - file->scan.at);
    return file->failed ? 0 : (size_t)count;
}

sup_vec3 sup_take_point(sup_cell_file *file, sup_binary type) {
    sup_vec3 point;
    for (int i = 0; i < 3; i++)
        point.e[i] = sup_take(file, type, "a coordinate");
    return point;
}

void sup_cells_add_node(sup_cell_file *file, double id, sup_vec3 p) {
    sup_cells *mesh = &file->mesh;
    size_t n = mesh->node_count;
    if (!(fabs(p.x) + fabs(p.y) + fabs(p.z) <= largest_coordinate))
        sup_cell_file_fail(file,
                           "node %.15g is (%g, %g, %g); coordinates must be finite and below %g",
                           id, p.x, p.y, p.z, largest_coordinate);
    if (id != floor(id))
        sup_cell_file_fail(file, "found %g where the number of a node should be", id);
    if (n == MOST_ITEMS)
        sup_cell_file_fail(file, "it has over %d nodes, too many to read", MOST_ITEMS);
    if (file->failed)
        return;
    mesh->ids_are_unsorted = mesh->ids_are_unsorted || (n > 0 && id <= mesh->ids[n - 1].id);
    mesh->used = sup_reserve(file->arena, mesh->used, n + 1, sizeof *mesh->used);
    mesh->ids = sup_reserve(file->arena, mesh->ids, n + 1, sizeof *mesh->ids);
    mesh->ids[n] = (struct sup_node_id){id, (uint32_t)n};
    SUP_PUSH(file->arena, mesh->nodes, mesh->node_count, p);
}

static int by_id(const void *first, const void *second) {
    const struct sup_node_id *a = first, *b = second;
    return a->id < b->id ? -1 : a->id != b->id;
}

static void sort_ids(sup_cell_file *file) {
    sup_cells *mesh = &file->mesh;
    qsort(mesh->ids, mesh->node_count, sizeof *mesh->ids, by_id);
    mesh->ids_are_unsorted = false;
    for (size_t n = 1; n < mesh->node_count; n++)
        if (mesh->ids[n].id == mesh->ids[n - 1].id)
            sup_cell_file_fail(file, "two nodes have the number %.15g", mesh->ids[n].id);
}

// Most files number their nodes in a row, and need no search.
static const struct sup_node_id *find_node(const sup_cells *mesh, double id) {
    if (mesh->node_count == 0)
        return NULL;
    double place = id - mesh->ids->id;
    if (place >= 0 && place < (double)mesh->node_count && mesh->ids[(size_t)place].id == id)
        return &mesh->ids[(size_t)place];
    return bsearch(&(struct sup_node_id){id}, mesh->ids, mesh->node_count, sizeof *mesh->ids,
                   by_id);
}

void sup_cells_add(sup_cell_file *file, sup_cell_shape shape, size_t count, const double *ids) {
    sup_cells *mesh = &file->mesh;
    sup_cell cell = {shape, (uint32_t)(mesh->count + mesh->flat_count)};
    if (mesh->ids_are_unsorted)
        sort_ids(file);
    if (count < shape)
        sup_cell_file_fail(file, "a cell with %d corners lists %zu nodes", (int)shape, count);
    if (cell.place == MOST_ITEMS)
        sup_cell_file_fail(file, "it has over %d cells, too many to read", MOST_ITEMS);
    for (size_t k = 0; k < count && shape != SUP_FLAT_CELL && !file->failed; k++) {
        const struct sup_node_id *found = find_node(mesh, ids[k]);
        if (!found) {
            sup_cell_file_fail(file, "a cell uses node %.15g, which is not among the %zu nodes",
                               ids[k], mesh->node_count);
            return;
        }
        mesh->used[found->node] = true;
        if (k < shape)
            cell.corners[k] = found->node;
    }
    mesh->flat_count += shape == SUP_FLAT_CELL;
    if (file->failed || shape == SUP_FLAT_CELL)
        return;
    mesh->curved_count += count > shape;
    SUP_PUSH(file->arena, mesh->cells, mesh->count, cell);
}

void sup_cells_add_values(sup_cell_file *file, const char *name, size_t count,
                          const double *values) {
    sup_cells *mesh = &file->mesh;
    size_t f = 0;
    while (f < mesh->field_count && !sup_string_equal(mesh->fields[f].name, name))
        f++;
    if (f == mesh->field_count)
        SUP_PUSH(file->arena, mesh->fields, mesh->field_count, (sup_cell_field){name});
    for (size_t k = 0; k < count && !file->failed; k++)
        SUP_PUSH(file->arena, mesh->fields[f].values, mesh->fields[f].count, values[k]);
}
