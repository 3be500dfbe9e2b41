// Whole files and their paths.
#include "core/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

bool sup_file_read_head(sup_context *context, sup_arena *arena, const char *path, size_t limit,
                        sup_bytes *head, size_t *file_size) {
    struct stat status;
    *head = (sup_bytes){"", 0};
    if (stat(path, &status) != 0)
        return sup_fail(context, SUP_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return sup_fail(context, SUP_BAD_INPUT, "%s: cannot read it: it is %s", path,
                        S_ISDIR(status.st_mode) ? "a folder, not a file" : "not a regular file");
    *file_size = (size_t)status.st_size;
    size_t size = sup_size_min(*file_size, limit);
    char *data = SUP_NEW(arena, char, size + 1);
    FILE *file = fopen(path, "rbe");
    if (!file)
        return sup_fail(context, SUP_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
    *head = (sup_bytes){data, fread(data, 1, size, file)};
    int error = ferror(file) ? errno : 0;
    (void)fclose(file);
    return !error ||
           sup_fail(context, SUP_BAD_INPUT, "%s: cannot read it: %s", path, strerror(error));
}

bool sup_file_read_within(sup_context *context, sup_arena *arena, const char *path,
                          size_t megabytes, sup_bytes *content) {
    struct stat status;
    size_t limit = megabytes * 1000000, size = 0;
    *content = (sup_bytes){"", 0};
    if (stat(path, &status) == 0 && (size_t)status.st_size > limit)
        return sup_fail(
            context, SUP_BAD_INPUT,
            "%s: it has %.1f MB, which is over the limit of %zu MB; give a smaller file", path,
            (double)status.st_size / 1e6, megabytes);
    return sup_file_read_head(context, arena, path, SIZE_MAX, content, &size);
}

bool sup_file_read(sup_context *context, sup_arena *arena, const char *path, sup_bytes *content) {
    enum { MOST_MEGABYTES = 16000 };
    return sup_file_read_within(context, arena, path, MOST_MEGABYTES, content);
}

bool sup_file_write(sup_context *context, const char *path, const void *data, size_t size) {
    char partial[PATH_MAX + 32];
    (void)snprintf(partial, sizeof partial, "%s.%ld.part", path, (long)getpid());
    FILE *file = fopen(partial, "wbe");
    bool written = file && (size == 0 || fwrite(data, 1, size, file) == size);
    int error = errno;
    if (file && fclose(file) != 0 && written) {
        written = false;
        error = errno;
    }
    if (written && rename(partial, path) == 0)
        return true;
    error = written ? errno : error;
    (void)remove(partial);
    return sup_fail(context, SUP_FAILED, "%s: cannot write it: %s", path, strerror(error));
}

bool sup_file_exists(const char *path) { return access(path, F_OK) == 0; }

bool sup_path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void close_folder(void *folder) { (void)closedir(folder); }

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

const char **sup_folder_list(sup_arena *arena, const char *path) {
    DIR *folder = opendir(path);
    if (!folder)
        return NULL;
    sup_arena *open = sup_arena_create(arena);
    sup_arena_defer(open, close_folder, folder);
    const char **paths = NULL;
    size_t count = 0;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        const char *inner = sup_path_join(arena, path, entry->d_name);
        struct stat status;
        if (entry->d_name[0] != '.' && stat(inner, &status) == 0 &&
            (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
            SUP_PUSH(arena, paths, count, inner);
    }
    sup_arena_destroy(open);
    SUP_PUSH(arena, paths, count, NULL);
    qsort((void *)paths, count - 1, sizeof *paths, by_name);
    return paths;
}

bool sup_folder_create(sup_context *context, const char *path) {
    char prefix[PATH_MAX];
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof prefix)
        return sup_fail(context, SUP_BAD_INPUT, "'%s' is not a usable folder name", path);
    for (size_t i = 1; i <= length; i++) {
        if (i < length && path[i] != '/')
            continue;
        memcpy(prefix, path, i);
        prefix[i] = '\0';
        struct stat status;
        int error = mkdir(prefix, 0777) == 0 ? 0 : errno;
        if (error && !(stat(prefix, &status) == 0 && S_ISDIR(status.st_mode)))
            return sup_fail(context, SUP_BAD_INPUT, "%s: cannot create the folder: %s", prefix,
                            error == EEXIST ? "a file has that name" : strerror(error));
    }
    return true;
}

char *sup_path_join(sup_arena *arena, const char *folder, const char *path) {
    if (path[0] == '/' || strcmp(folder, ".") == 0)
        return sup_format(arena, "%s", path);
    size_t length = strlen(folder);
    return sup_format(arena, "%s%s%s", folder, length && folder[length - 1] == '/' ? "" : "/",
                      path);
}

char *sup_path_absolute(sup_arena *arena, const char *path) {
    char resolved[PATH_MAX];
    if (sup_path_is_folder(path) && realpath(path, resolved))
        return sup_format(arena, "%s", resolved);
    // Only the folder is resolved: a link's own name may be what tells the file's format.
    if (realpath(sup_path_folder(arena, path), resolved))
        return sup_path_join(arena, resolved, sup_path_name(path));
    return sup_path_join(arena, getcwd(resolved, sizeof resolved) ? resolved : ".", path);
}

char *sup_path_folder(sup_arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return sup_format(arena, ".");
    return sup_format(arena, "%.*s", slash == path ? 1 : (int)(slash - path), path);
}

const char *sup_path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *sup_path_stem(sup_arena *arena, const char *path) {
    if (sup_path_is_folder(path))
        return sup_format(arena, "%s", sup_path_name(sup_path_absolute(arena, path)));
    char *stem = sup_format(arena, "%s", sup_path_name(path));
    if (strlen(stem) > 3 && sup_path_has_extension(stem, ".gz"))
        stem[strlen(stem) - 3] = '\0';
    char *dot = strrchr(stem, '.');
    if (dot && dot != stem)
        *dot = '\0';
    return stem;
}

bool sup_path_has_extension(const char *path, const char *extension) {
    size_t n = strlen(path), m = strlen(extension);
    return n >= m && strcasecmp(path + n - m, extension) == 0;
}

char *sup_cache_folder(sup_arena *arena) {
    static const char *const places[][2] = {
        {"SUPPLE_CACHE", ""}, {"XDG_CACHE_HOME", "/supple"}, {"HOME", "/.cache/supple"}};
    for (size_t i = 0; i < SUP_COUNT(places); i++) {
        const char *base = getenv(places[i][0]);
        if (base && base[0])
            return sup_format(arena, "%s%s", base, places[i][1]);
    }
    return sup_format(arena, ".supple-cache");
}
