// Shapes and mesh files for the tests of geometry.
#ifndef SUP_TESTS_GEOMETRY_FIXTURES_H
#define SUP_TESTS_GEOMETRY_FIXTURES_H

#include "shape/shape.h"
#include "support/support.h"

// The corners of the unit cube are numbered x + 2 y + 4 z. Its faces wind outward; the last is +z.
extern const int fixture_cube_faces[6][4];

// Adds the OBJ of a cube. A face winds inward if its bit is set in `inward`.
enum { ALL_FACES = 63 };
void fixture_add_cube(sup_text *obj, sup_vec3 low, double side, unsigned inward);
// The OBJ of a torus about z, of radii 1 and 0.4, but for the last `missing` of its 48 rings.
const char *fixture_torus(int missing);
// Writes a file of any bytes, and returns its path.
const char *fixture_file(const char *name, const void *data, size_t size);

// The first returns NULL after a failure; the others fail the test.
const sup_shape *fixture_try(const char *yaml);
const sup_shape *fixture_shape(const char *yaml);
const sup_shape *fixture_mesh(const char *content);
// Fails the test unless the file is refused as bad input, by name and with this cause.
void fixture_refused(const char *name, const char *cause);

bool fixture_inside(const sup_shape *shape, double x, double y, double z);
double fixture_distance(const sup_shape *shape, sup_vec3 point);
// Within the display surface, by the divergence theorem.
double fixture_surface_volume(const sup_shape *shape);

#endif
