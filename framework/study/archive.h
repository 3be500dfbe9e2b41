// The folders of finished runs: in the cache, and under an experiment's runs/.
// Each lists the files that the run wrote, and only listed files are ever copied or removed.
#ifndef SUP_STUDY_ARCHIVE_H
#define SUP_STUDY_ARCHIVE_H

#include "config/node.h"

// Lists what a run has just written to a folder of its own.
bool sup_archive_seal(sup_context *context, sup_arena *arena, const char *folder);

// Puts the files of one sealed folder in the place of those of another, which need not exist.
bool sup_archive_copy(sup_context *context, sup_arena *arena, const char *from, const char *to);

// Whether a folder is sealed.
bool sup_archive_is_run(sup_arena *arena, const char *folder);

// Removes a folder with all that is in it.
void sup_archive_discard(const char *folder);

// Adds a sealed folder to the cache, whole or not at all. A cache that cannot be written is a note.
void sup_archive_keep(sup_context *context, sup_arena *arena, const char *folder, const char *key);

// The checked config of a whole run in the cache, naming its files as `scene` does; or NULL.
sup_node *sup_archive_find(sup_context *context, const char *key, const sup_node *scene);

// Copies a run out of the cache, with `config`, which sup_archive_find gave.
bool sup_archive_fetch(sup_context *context, sup_arena *arena, const char *key,
                       const sup_node *config, const char *to);

#endif
