// Reads Gmsh's MSH 2.2 and 4.1, as text or binary (Gmsh reference manual, "File formats").
#include <string.h>

#include "formats.h"

enum { MOST_NODES = 125 };

typedef struct element_type {
    size_t nodes;
    sup_cell_shape shape;
} element_type;

// clang-format off
static const element_type element_types[] = {
    [15] = {1},
    [1] = {2}, [8] = {3}, [26] = {4}, [27] = {5}, [28] = {6},
    [2] = {3}, [9] = {6}, [20] = {9}, [21] = {10}, [22] = {12}, [23] = {15}, [24] = {15}, [25] = {21},
    [3] = {4}, [16] = {8}, [10] = {9}, [36] = {16}, [37] = {25},
    [4] = {4, SUP_TETRAHEDRON}, [11] = {10, SUP_TETRAHEDRON}, [29] = {20, SUP_TETRAHEDRON},
    [30] = {35, SUP_TETRAHEDRON}, [31] = {56, SUP_TETRAHEDRON},
    [5] = {8, SUP_HEXAHEDRON}, [17] = {20, SUP_HEXAHEDRON}, [12] = {27, SUP_HEXAHEDRON},
    [92] = {64, SUP_HEXAHEDRON}, [93] = {125, SUP_HEXAHEDRON},
    [6] = {6, SUP_WEDGE}, [18] = {15, SUP_WEDGE}, [13] = {18, SUP_WEDGE}, [90] = {40, SUP_WEDGE},
    [7] = {5, SUP_PYRAMID}, [19] = {13, SUP_PYRAMID}, [14] = {14, SUP_PYRAMID},
    [118] = {30, SUP_PYRAMID}};
// clang-format on

typedef struct gmsh {
    sup_cell_file *file;
    bool is_old;     // version 2
    sup_binary size; // the type of counts, and of the numbers of nodes and elements
    size_t volume_count;
    struct volume {
        double entity, physical;
        double tag; // that elements give: the entity's, or that of one partition of it
    } * volumes;
} gmsh;

static void skip(sup_cell_file *file, sup_binary type, size_t count, const char *what) {
    for (size_t k = 0; k < count && !file->failed; k++)
        sup_take(file, type, what);
}

// Returns the first of a list of tags, or 0.
static double take_tags(const gmsh *g) {
    size_t count = sup_take_count(g->file, g->size, "the number of tags");
    double first = count ? sup_take(g->file, SUP_INT32, "a tag") : 0;
    skip(g->file, SUP_INT32, count ? count - 1 : 0, "a tag");
    return first;
}

static void read_entities(gmsh *g, bool partitioned) {
    sup_cell_file *file = g->file;
    if (partitioned) {
        sup_take(file, g->size, "the number of partitions");
        skip(file, SUP_INT32, 2 * sup_take_count(file, g->size, "the number of ghosts"), "a tag");
    }
    size_t counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = sup_take_count(file, g->size, "the number of entities");
    for (int dimension = 0; dimension < 4; dimension++)
        for (size_t e = 0; e < counts[dimension] && !file->failed; e++) {
            double tag = sup_take(file, SUP_INT32, "the tag of an entity");
            struct volume volume = {tag, 0, tag};
            if (partitioned) {
                sup_take(file, SUP_INT32, "the dimension of an entity");
                volume.entity = sup_take(file, SUP_INT32, "the parent of an entity");
                take_tags(g);
            }
            skip(file, SUP_FLOAT64, dimension ? 6 : 3, "the box of an entity");
            volume.physical = take_tags(g);
            if (dimension > 0)
                take_tags(g);
            if (dimension == 3)
                SUP_PUSH(file->arena, g->volumes, g->volume_count, volume);
        }
}

static void read_names(sup_cell_file *file) {
    size_t count = sup_take_count(file, SUP_AS_TEXT, "the number of names");
    for (size_t k = 0; k < count && !file->failed; k++) {
        double dimension = sup_take(file, SUP_AS_TEXT, "the dimension of a group");
        struct sup_tag_name named = {sup_take(file, SUP_AS_TEXT, "the tag of a group")};
        const char *name = file->scan.at + strspn(file->scan.at, " \t\"");
        named.name = sup_format(file->arena, "%.*s", (int)strcspn(name, "\"\r\n"), name);
        sup_scan_end_line(&file->scan);
        if (dimension == 3)
            SUP_PUSH(file->arena, file->mesh.names, file->mesh.name_count, named);
    }
}

// Version 2 gives a count as text, on a line of its own.
static size_t take_old_count(sup_cell_file *file, const char *what) {
    size_t count = sup_take_count(file, SUP_AS_TEXT, what);
    sup_scan_end_line(&file->scan);
    return count;
}

static void read_old_nodes(sup_cell_file *file) {
    size_t count = take_old_count(file, "the number of nodes");
    for (size_t n = 0; n < count && !file->failed; n++) {
        double id = sup_take(file, SUP_INT32, "a node");
        sup_cells_add_node(file, id, sup_take_point(file, SUP_FLOAT64));
    }
}

// The total and the range of numbers that follow are not needed, and some writers get them wrong.
static size_t take_blocks(const gmsh *g) {
    size_t blocks = sup_take_count(g->file, g->size, "the number of blocks");
    skip(g->file, g->size, 3, "the size of a section");
    return blocks;
}

static void read_nodes(const gmsh *g) {
    sup_cell_file *file = g->file;
    double *ids = NULL;
    for (size_t blocks = take_blocks(g); blocks > 0 && !file->failed; blocks--) {
        size_t dimension = sup_take_count(file, SUP_INT32, "the dimension of an entity");
        sup_take(file, SUP_INT32, "the tag of an entity");
        bool parametric = sup_take(file, SUP_INT32, "whether nodes are parametric") != 0;
        size_t count = sup_take_count(file, g->size, "the number of nodes"), taken = 0;
        while (taken < count && !file->failed)
            SUP_PUSH(file->arena, ids, taken, sup_take(file, g->size, "a node"));
        for (size_t n = 0; n < taken && !file->failed; n++) {
            sup_cells_add_node(file, ids[n], sup_take_point(file, SUP_FLOAT64));
            skip(file, SUP_FLOAT64, parametric ? dimension : 0, "a parameter of a node");
        }
    }
}

static element_type take_type(sup_cell_file *file) {
    double code = sup_take(file, SUP_INT32, "the type of an element");
    for (size_t k = 0; k < SUP_COUNT(element_types); k++)
        if (code == (double)k && element_types[k].nodes)
            return element_types[k];
    sup_cell_file_fail(file, "elements of Gmsh's type %g cannot be read; mesh it at a lower order",
                       code);
    return (element_type){0};
}

static void read_element(const gmsh *g, element_type type, struct volume tags) {
    double ids[MOST_NODES];
    for (size_t k = 0; k < type.nodes; k++)
        ids[k] = sup_take(g->file, g->size, "a node of an element");
    sup_cells_add(g->file, type.shape, type.nodes, ids);
    sup_cells_add_values(g->file, "physical", 1, &tags.physical);
    sup_cells_add_values(g->file, "entity", 1, &tags.entity);
}

// As text each element has its own type and number of tags; in binary a run shares them.
static void read_old_elements(const gmsh *g) {
    sup_cell_file *file = g->file;
    element_type type = {0};
    size_t left = take_old_count(file, "the number of elements"), run = 0, tag_count = 0;
    for (; left > 0 && !file->failed; left--, run--) {
        if (!file->binary)
            sup_take(file, SUP_INT32, "an element");
        while (run == 0 && !file->failed) {
            type = take_type(file);
            run = file->binary ? sup_take_count(file, SUP_INT32, "the number of elements") : 1;
            tag_count = sup_take_count(file, SUP_INT32, "the number of tags");
        }
        if (file->binary)
            sup_take(file, SUP_INT32, "an element");
        double tags[3] = {0};
        for (size_t k = 0; k < tag_count && !file->failed; k++)
            tags[sup_size_min(k, 2)] = sup_take(file, SUP_INT32, "a tag");
        read_element(g, type, (struct volume){tags[1], tags[0]});
    }
}

static void read_elements(const gmsh *g) {
    sup_cell_file *file = g->file;
    for (size_t blocks = take_blocks(g); blocks > 0 && !file->failed; blocks--) {
        sup_take(file, SUP_INT32, "the dimension of an entity");
        double tag = sup_take(file, SUP_INT32, "the tag of an entity");
        struct volume tags = {tag};
        element_type type = take_type(file);
        for (size_t v = 0; v < g->volume_count && type.shape != SUP_FLAT_CELL; v++)
            tags = g->volumes[v].tag == tag ? g->volumes[v] : tags;
        size_t count = sup_take_count(file, g->size, "the number of elements");
        for (size_t e = 0; e < count && !file->failed; e++) {
            sup_take(file, g->size, "an element");
            read_element(g, type, tags);
        }
    }
}

static void read_format(gmsh *g) {
    sup_cell_file *file = g->file;
    double version = sup_take(file, SUP_AS_TEXT, "the version");
    file->binary = sup_take(file, SUP_AS_TEXT, "0 for text or 1 for binary") != 0;
    double size = sup_take(file, SUP_AS_TEXT, "the size of a number");
    g->is_old = version >= 2 && version < 3;
    g->size = g->is_old ? SUP_INT32 : size == 4 ? SUP_UINT32 : SUP_UINT64;
    if (!g->is_old && version != 4.1)
        sup_cell_file_fail(
            file, "version %g of Gmsh's format cannot be read; save it as 4.1 or 2.2", version);
    if (!file->binary)
        return;
    if (size != 8 && (size != 4 || g->is_old))
        sup_cell_file_fail(file, "its numbers have %g bytes; save it with 8", size);
    sup_scan_end_line(&file->scan);
    double one = sup_take(file, SUP_INT32, "the mark of its byte order");
    file->big_endian = one != 1;
    if (one != 1 && one != 0x1000000)
        sup_cell_file_fail(file, "it is damaged: the mark of its byte order is not 1");
}

static void read_section(gmsh *g, sup_word name) {
    sup_cell_file *file = g->file;
    const char *end = sup_format(file->arena, "$End%.*s", (int)name.size - 1, name.text + 1);
    sup_scan_end_line(&file->scan);
    if (sup_word_is(name, "$MeshFormat"))
        read_format(g);
    else if (sup_word_is(name, "$PhysicalNames"))
        read_names(file);
    else if (sup_word_is(name, "$Entities") || sup_word_is(name, "$PartitionedEntities"))
        read_entities(g, !sup_word_is(name, "$Entities"));
    else if (sup_word_is(name, "$Nodes"))
        g->is_old ? read_old_nodes(file) : read_nodes(g);
    else if (sup_word_is(name, "$Elements"))
        g->is_old ? read_old_elements(g) : read_elements(g);
    else if (sup_word_is(name, "$ParametricNodes"))
        sup_cell_file_fail(file, "version 2's parametric nodes cannot be read; save it as 4.1");
    else {
        sup_scan *scan = &file->scan;
        const char *found = memmem(scan->at, (size_t)(scan->end - scan->at), end, strlen(end));
        while (scan->at < (found ? found : scan->end))
            scan->line += *scan->at++ == '\n';
    }
    sup_take_keyword(file, end);
}

// Whether the line after $MeshFormat says so.
static bool is_binary(sup_scan head) {
    while (sup_scan_seek(&head) && !sup_word_is(sup_scan_word(&head), "$MeshFormat"))
        sup_scan_end_line(&head);
    sup_scan_seek(&head);
    sup_scan_word(&head);
    return sup_word_is(sup_scan_word(&head), "1");
}

void sup_gmsh_read(sup_cell_file *file) {
    gmsh g = {file, .size = SUP_UINT64};
    sup_cell_file_start(file, is_binary(file->scan));
    bool has_format = false;
    for (sup_word name = sup_take_word(file); name.size > 0; name = sup_take_word(file)) {
        has_format = has_format || sup_word_is(name, "$MeshFormat");
        if (!has_format && !sup_word_is(name, "$Comments"))
            sup_cell_file_expected(file, name, "the $MeshFormat of Gmsh 2.2 or 4.1");
        else if (name.text[0] != '$' || name.size > 100)
            sup_cell_file_expected(file, name, "a section such as $Nodes");
        else
            read_section(&g, name);
    }
    file->mesh.format = sup_format(file->arena, "Gmsh %s, %s", g.is_old ? "2.2" : "4.1",
                                   file->binary ? "binary" : "text");
}
