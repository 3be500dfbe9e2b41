// A page cannot draw a radiance field, so the renderer draws such a scene for the page's camera.
#ifndef SUP_VIEW_STREAM_H
#define SUP_VIEW_STREAM_H

#include "sim/actor.h"
#include "sim/show/packet.h"

typedef struct sup_stream_source sup_stream_source;

// From a track for each body, in their model's arena. NULL if none is a field.
sup_stream_source *sup_stream_create(sup_track *tracks, const sup_scenery *scenery);

// From {"position", "target", "up", "slope", "width", "height"}, where the slope is the tangent of
// half the field of view. False if those make no camera.
bool sup_stream_camera(json_t *keys, sup_camera *camera);

// Gives a frame its "picture", as a JPEG, and the "picture_ms" that it took.
void sup_stream_add(const sup_stream_source *source, const sup_camera *camera, sup_packet *frame);

#endif
