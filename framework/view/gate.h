// Which requests the viewer answers, and with what. It serves only files that are in the program.
#ifndef SUP_VIEW_GATE_H
#define SUP_VIEW_GATE_H

#include <stdbool.h>

typedef struct sup_asset {
    const char *name, *text;
} sup_asset;

// Ends with {0}.
extern const sup_asset sup_assets[];

enum { SUP_TOKEN_LENGTH = 32 };

// False if the system has no randomness to give.
bool sup_token_create(char token[SUP_TOKEN_LENGTH + 1]);

// A header that was not sent is NULL.
typedef struct sup_request {
    const char *host, *origin;
    const char *path; // of a GET; NULL for any other method
    bool is_socket;   // it asks for a WebSocket
} sup_request;

// The status of a socket that may open is 101.
typedef struct sup_answer {
    unsigned status;
    const char *type, *text;
} sup_answer;

sup_answer sup_gate_answer(const char *token, const sup_request *request);

#endif
