// Writes each frame as a VTK XML unstructured grid, and a .pvd file that gives ParaView their
// times.
#include <string.h>

#include "frames.h"

enum { VTK_VERTEX = 1, VTK_TRIANGLE = 5, VTK_TETRA = 10 };

static void *create(const sup_setup *setup) {
    sup_text *entries = SUP_NEW(setup->arena, sup_text, 1); // of the .pvd file
    *entries = sup_text_create(setup->arena);
    return entries;
}

// The data follows its size in bytes, and the two are encoded as one.
static void add_array(sup_text *text, const char *type, const char *name, int components,
                      const void *data, uint64_t size) {
    uint8_t *block = SUP_NEW(text->arena, uint8_t, sizeof size + size);
    memcpy(block, &size, sizeof size);
    memcpy(block + sizeof size, data, size);
    sup_text_print(text, "<DataArray type=\"%s\" Name=\"%s\"", type, name);
    if (components > 1)
        sup_text_print(text, " NumberOfComponents=\"%d\"", components);
    sup_text_add(text, " format=\"binary\">");
    sup_text_base64(text, block, sizeof size + size);
    sup_text_add(text, "</DataArray>\n");
}

static void add_field(sup_text *text, const char *name, size_t count, const sup_vec3 *values) {
    float *narrow = SUP_NEW(text->arena, float, 3 * count);
    for (size_t i = 0; i < 3 * count; i++)
        narrow[i] = (float)values[i / 3].e[i % 3];
    add_array(text, "Float32", name, 3, narrow, 3 * count * sizeof *narrow);
}

typedef struct cells {
    uint8_t type;
    size_t count, size;
    const uint32_t *corners; // [count][size]; NULL if each is its own point
} cells;

// ParaView draws only cells, so each point of a cloud is made one.
static cells cells_of(sup_surface surface, sup_tets tets) {
    if (tets.count)
        return (cells){VTK_TETRA, tets.count, 4, tets.corners};
    return surface.triangle_count
               ? (cells){VTK_TRIANGLE, surface.triangle_count, 3, surface.triangles}
               : (cells){VTK_VERTEX, surface.vertex_count, 1};
}

static void add_cells(sup_text *text, cells all) {
    uint32_t *counting = SUP_NEW(text->arena, uint32_t, all.count + 1);
    uint8_t *types = memset(SUP_NEW(text->arena, uint8_t, all.count), all.type, all.count);
    for (size_t c = 0; c <= all.count; c++)
        counting[c] = (uint32_t)(c * all.size);
    add_array(text, "Int32", "connectivity", 1, all.corners ? all.corners : counting,
              all.count * all.size * sizeof(uint32_t));
    add_array(text, "Int32", "offsets", 1, counting + 1, all.count * sizeof *counting);
    add_array(text, "UInt8", "types", 1, types, all.count);
}

static sup_text begin_file(sup_arena *arena, const char *type) {
    sup_text text = sup_text_create(arena);
    sup_text_print(&text,
                   "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" "
                   "byte_order=\"%sEndian\" header_type=\"UInt64\">\n<%s>\n",
                   type, SUP_LITTLE_ENDIAN ? "Little" : "Big", type);
    return text;
}

static bool write_series(sup_text *entries, sup_context *context, sup_arena *scratch,
                         const sup_frame *frame) {
    sup_text_print(entries, "<DataSet timestep=\"%.15g\" file=\"%s\"/>\n", frame->time,
                   sup_frame_name(scratch, frame->index, "vtu"));
    sup_text text = begin_file(scratch, "Collection");
    sup_text_add(&text, entries->data);
    sup_text_add(&text, "</Collection>\n</VTKFile>\n");
    const char *name = sup_format(scratch, "%s.pvd", frame->body);
    return sup_file_write(context, sup_path_join(scratch, frame->folder, name), text.data,
                          text.size);
}

static bool write_frame(void *self, sup_context *context, sup_arena *scratch,
                        const sup_frame *frame) {
    sup_frame nodes;
    sup_tets tets = sup_frame_tets(frame, scratch, &nodes);
    frame = tets.count ? &nodes : frame;
    cells all = cells_of(frame->rest, tets);
    const uint8_t *colours = sup_frame_colours(scratch, frame);
    const sup_vec3 *positions = sup_frame_positions(context, scratch, frame);
    if (!positions)
        return false;
    size_t count = frame->rest.vertex_count;
    sup_text text = begin_file(scratch, "UnstructuredGrid");
    sup_text_print(&text, "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", count,
                   all.count);
    sup_text_print(&text, "<PointData Vectors=\"displacement\"%s>\n",
                   colours ? " Scalars=\"colour\"" : "");
    add_field(&text, "displacement", count, frame->displacement);
    add_field(&text, "velocity", count, frame->velocity);
    if (colours)
        add_array(&text, "UInt8", "colour", 3, colours, 3 * count);
    sup_text_add(&text, "</PointData>\n");
    if (tets.tags) {
        sup_text_add(&text, "<CellData>\n");
        add_array(&text, "Float64", "tag", 1, tets.tags, tets.count * sizeof *tets.tags);
        sup_text_add(&text, "</CellData>\n");
    }
    sup_text_add(&text, "<Points>\n");
    add_array(&text, "Float64", "position", 3, positions, count * sizeof *positions);
    sup_text_add(&text, "</Points>\n<Cells>\n");
    add_cells(&text, all);
    sup_text_add(&text, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    return sup_frame_save(context, frame, "vtu", &text) &&
           write_series(self, context, scratch, frame);
}

static const sup_output_vtable vtable = {write_frame};

const sup_plugin sup_output_vtu = {
    SUP_PLUGIN_HEAD,
    .kind = "output",
    .name = "vtu",
    .summary = "the deformed mesh with displacement and velocity, and a .pvd file for ParaView",
    .create = create,
    SUP_VTABLE(vtable)};
