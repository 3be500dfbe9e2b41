// Every path starts with the token, which keeps out the machine's other users. The Host keeps out
// a site whose name has been pointed at this machine, and the Origin any other site's scripts.
#include "view/gate.h"

#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "core/files.h"

bool sup_token_create(char token[SUP_TOKEN_LENGTH + 1]) {
    unsigned char bytes[SUP_TOKEN_LENGTH / 2];
    if (getentropy(bytes, sizeof bytes) != 0)
        return false;
    for (size_t k = 0; k < sizeof bytes; k++)
        (void)snprintf(token + 2 * k, 3, "%02x", bytes[k]);
    return true;
}

// On any port, since a tunnel may have another at its far end.
static bool is_loopback(const char *host) {
    static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};
    for (size_t k = 0; k < SUP_COUNT(names) && host; k++) {
        if (strncasecmp(host, names[k], strlen(names[k])) != 0)
            continue;
        const char *port = host + strlen(names[k]);
        return !*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]);
    }
    return false;
}

static bool is_own(const char *origin, const char *host) {
    return strncmp(origin, "http://", 7) == 0 && strcasecmp(origin + 7, host) == 0;
}

// In a time that does not tell how much of it is right.
static bool has_token(const char *path, const char *token) {
    if (strlen(path) < SUP_TOKEN_LENGTH + 2 || *path != '/' || path[SUP_TOKEN_LENGTH + 1] != '/')
        return false;
    volatile unsigned differences = 0;
    for (size_t k = 0; k < SUP_TOKEN_LENGTH; k++)
        differences |= (unsigned)(path[1 + k] ^ token[k]);
    return differences == 0;
}

static sup_answer refuse(unsigned status, const char *reason) {
    return (sup_answer){status, "text/plain; charset=utf-8", reason};
}

sup_answer sup_gate_answer(const char *token, const sup_request *request) {
    if (!is_loopback(request->host))
        return refuse(403, "The viewer answers only as 127.0.0.1 or localhost.\n");
    if (request->origin && !is_own(request->origin, request->host))
        return refuse(403, "The viewer answers only its own page.\n");
    if (!request->path)
        return refuse(405, "The viewer answers only GET.\n");
    if (!has_token(request->path, token))
        return refuse(403,
                      "Open the whole address that `supple view` printed, to its last slash.\n");
    const char *name = request->path + SUP_TOKEN_LENGTH + 2;
    if (request->is_socket && strcmp(name, "socket") == 0)
        return (sup_answer){101};
    for (const sup_asset *asset = sup_assets; asset->name && !request->is_socket; asset++)
        if (strcmp(asset->name, *name ? name : "index.html") == 0)
            return (sup_answer){200,
                                sup_path_has_extension(asset->name, ".js")    ? "text/javascript"
                                : sup_path_has_extension(asset->name, ".css") ? "text/css"
                                                                              : "text/html",
                                asset->text};
    return refuse(404, "The viewer has no such file.\n");
}
