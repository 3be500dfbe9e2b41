// The pictures of a run. They are drawn when it is over, since the camera must know where the
// bodies go.
#ifndef SUP_SIM_FILM_H
#define SUP_SIM_FILM_H

#include "sim/sketch.h"
#include "sim/track.h"

// The folder of a run that holds them.
#define SUP_PICTURE_FOLDER "pictures"

// Whether any of a model's formats takes pictures.
bool sup_film_wanted(const sup_model *model);

// Draws each frame, and hands it to those formats. The arrays have an item for each body.
bool sup_film_shoot(const sup_model *model, const char *out, sup_track *tracks,
                    const sup_reel *reels, const sup_sketch *sketches);

#endif
