// HTTP and WebSockets on loopback, by libwebsockets. They have a thread of their own, so the page
// loads while a slow step is under way. One other thread makes the calls below.
#ifndef SUP_VIEW_SERVER_H
#define SUP_VIEW_SERVER_H

#include "core/context.h"
#include "sim/show/packet.h"

// A client that sends a longer message, or one that is not text, is dropped.
enum { SUP_MOST_CLIENTS = 16, SUP_LONGEST_ORDER = 2048 };

typedef struct sup_server sup_server;

// No two clients ever have the same number, and none has 0.
typedef uint64_t sup_client;

// Port 0 is any that is free. It stops with the arena. NULL after a failure.
sup_server *sup_server_start(sup_context *context, sup_arena *arena, int port);
// With the token.
const char *sup_server_address(const sup_server *server);

// What a client has sent. `json` is NULL if it is no map with a "type".
typedef struct sup_order {
    sup_client client;
    const char *type;
    json_t *json;
} sup_order;

// Waits up to that long for one.
bool sup_server_receive(sup_server *server, sup_arena *arena, double seconds, sup_order *order);
// Queues a copy, after the number of its run as 4 bytes. A client that lets them pile up is
// dropped.
void sup_server_send(sup_server *server, sup_client client, uint32_t run, sup_bytes packet);
// Sends a packet of type "refusal", with the "cause".
void sup_server_refuse(sup_server *server, sup_arena *arena, sup_client client, uint32_t run,
                       const char *cause);
bool sup_server_has(sup_server *server, sup_client client);

#endif
