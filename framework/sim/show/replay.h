// The file that `supple view` plays. It needs neither the geometry nor the basis. After the 8 bytes
// "SUPRPLY" and a digit for the version come packets, each after its size as 8 bytes: the frames,
// and last the scene, which lists their "times".
#ifndef SUP_SIM_SHOW_REPLAY_H
#define SUP_SIM_SHOW_REPLAY_H

#include <stdio.h>

#include "sim/track.h"

#define SUP_REPLAY_FILE "replay.bin"

typedef struct sup_recorder sup_recorder;

// Keeps every so many frames, so that they take no more than `room` bytes, but at least the first
// and the last. NULL after a failure.
sup_recorder *sup_recorder_create(sup_track *tracks, const char *out, double room);
// At each frame of the run. False after a failure, as is the next.
bool sup_recorder_add(sup_recorder *recorder);
// The file is there only after this.
bool sup_recorder_finish(sup_recorder *recorder);

typedef struct sup_replay {
    const char *path;
    FILE *file;
    size_t frames;
    uint64_t *starts; // of each packet's size, and then the end
} sup_replay;

// It is closed with the arena. Fails with bad input unless the file is whole.
bool sup_replay_open(sup_context *context, sup_arena *arena, const char *path, sup_replay *replay);
// Packet `frames` is the scene.
bool sup_replay_read(sup_context *context, sup_arena *arena, const sup_replay *replay, size_t index,
                     sup_bytes *packet);

#endif
