// Tells the format of a volume mesh from its content, and reads it.
#include "formats.h"

#include <string.h>

enum { HEAD_SIZE = 4096 };

typedef void reader(sup_cell_file *file);

static sup_bytes head_text(sup_arena *arena, sup_bytes content) {
    size_t size = sup_size_min(content.size, HEAD_SIZE);
    char *head = memcpy(SUP_NEW(arena, char, size + 1), content.data, size);
    return sup_bytes_decode(arena, (sup_bytes){head, size});
}

static reader *reader_by_content(sup_bytes head) {
    const char *text = (const char *)head.data + strspn(head.data, " \t\r\n");
    if (strncmp(text, "# vtk DataFile", strlen("# vtk DataFile")) == 0)
        return sup_vtk_read;
    if (*text == '<' && strstr(text, "<VTKFile"))
        return sup_vtu_read;
    sup_scan scan = sup_scan_create(NULL, NULL, head);
    sup_scan_seek(&scan);
    sup_word first = sup_scan_word(&scan);
    if (sup_word_is(first, "$MeshFormat") || sup_word_is(first, "$Comments"))
        return sup_gmsh_read;
    return sup_word_is(first, "MeshVersionFormatted") ? sup_medit_read : NULL;
}

// TetGen's files say nothing of themselves. In the others' case the content is damaged, and the
// reader that the name asks for can tell how.
static reader *reader_by_name(const char *path) {
    static const struct {
        const char *extension;
        reader *read;
    } formats[] = {{".msh", sup_gmsh_read},    {".mesh", sup_medit_read},
                   {".meshb", sup_medit_read}, {".node", sup_tetgen_read},
                   {".ele", sup_tetgen_read},  {".vtk", sup_vtk_read},
                   {".vtu", sup_vtu_read}};
    for (size_t k = 0; k < SUP_COUNT(formats); k++)
        if (sup_path_has_extension(path, formats[k].extension))
            return formats[k].read;
    return NULL;
}

static reader *find_reader(const char *path, sup_bytes text) {
    reader *found = reader_by_content(text);
    return found || text.size == 0 ? found : reader_by_name(path);
}

bool sup_cells_recognises(const char *path, sup_bytes head, size_t file_size) {
    sup_arena *arena = sup_arena_root();
    if (!arena)
        return false;
    bool found = find_reader(path, head_text(arena, head)) != NULL;
    sup_arena_destroy(arena);
    return found;
}

bool sup_cells_read(sup_context *context, sup_arena *arena, const char *path, sup_cells *mesh) {
    sup_cell_file file = {arena};
    if (!sup_file_read(context, arena, path, &file.content))
        return false;
    sup_bytes head = head_text(arena, file.content);
    reader *read = find_reader(path, head);
    if (!read)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: %s; give a Gmsh, Medit, TetGen, VTK or VTU file", path,
                        head.size ? "it is not a volume mesh" : "the file is empty");
    file.scan = sup_scan_create(context, path, head);
    read(&file);
    *mesh = file.mesh;
    if (file.failed || mesh->count > 0)
        return !file.failed;
    if (mesh->flat_count == 0)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: it has %zu nodes and no cells; it is cut off, or not a mesh", path,
                        mesh->node_count);
    return sup_fail(context, SUP_BAD_INPUT,
                    "%s: it has no tetrahedra, only %zu points, lines or faces; mesh its volume, "
                    "or save its surface as OBJ, PLY or STL",
                    path, mesh->flat_count);
}

const char **sup_cells_companions(sup_context *context, sup_arena *arena, const char *path) {
    const char **files = SUP_NEW(arena, const char *, 2);
    sup_bytes head;
    size_t size = 0;
    if (!sup_file_read_head(context, arena, path, HEAD_SIZE, &head, &size))
        return NULL;
    if (find_reader(path, head_text(arena, head)) != sup_tetgen_read)
        return files;
    files[0] = sup_tetgen_partner(context, arena, path);
    return files[0] ? files : NULL;
}
