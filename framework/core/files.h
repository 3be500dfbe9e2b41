// Whole files and their paths. A failure to read is bad input, and its message names the file.
#ifndef SUP_CORE_FILES_H
#define SUP_CORE_FILES_H

#include "core/text.h"

// The data is aligned as sup_alloc aligns, and has a NUL after it.
bool sup_file_read(sup_context *context, sup_arena *arena, const char *path, sup_bytes *content);
// The same, with a limit below that on all files.
bool sup_file_read_within(sup_context *context, sup_arena *arena, const char *path,
                          size_t megabytes, sup_bytes *content);
// At most `limit` bytes from the start, and the size of the whole file.
bool sup_file_read_head(sup_context *context, sup_arena *arena, const char *path, size_t limit,
                        sup_bytes *head, size_t *file_size);

// Text as editors save it, as UTF-8: a byte-order mark is dropped, UTF-16 and UTF-32 are decoded,
// and what is not valid UTF-8 is taken for Windows-1252. The result has a NUL after it.
sup_bytes sup_bytes_decode(sup_arena *arena, sup_bytes content);
// Whether that takes no guess.
bool sup_bytes_are_unicode(sup_bytes content);

// Writes beside the file and renames, so that the file is whole or as it was.
bool sup_file_write(sup_context *context, const char *path, const void *data, size_t size);
bool sup_file_exists(const char *path);
bool sup_path_is_folder(const char *path);
// The paths of what a folder holds, in order of name and ending with NULL. Hidden entries are left
// out, and so is all that is neither a file nor a folder. NULL if the folder cannot be read.
const char **sup_folder_list(sup_arena *arena, const char *path);
// Creates the folder and its parents.
bool sup_folder_create(sup_context *context, const char *path);

// `path` if it is absolute, and otherwise `path` from `folder`.
char *sup_path_join(sup_arena *arena, const char *folder, const char *path);
// From the working folder, with links and dots resolved if the file exists.
char *sup_path_absolute(sup_arena *arena, const char *path);
char *sup_path_folder(sup_arena *arena, const char *path);
const char *sup_path_name(const char *path);
// The name without its last extension and any ".gz" after it; of a folder, its whole name.
char *sup_path_stem(sup_arena *arena, const char *path);
// `extension` includes the dot; case is ignored.
bool sup_path_has_extension(const char *path, const char *extension);

// SUPPLE_CACHE, or the user's cache folder. It may not exist yet.
char *sup_cache_folder(sup_arena *arena);

#endif
