// The two threads share only the mail, under one lock. Arenas are for one thread, so it is on the
// heap.
#include "view/server.h"

#include <libwebsockets.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "view/gate.h"

enum { MOST_ORDERS = 256, MOST_LETTERS = 64, CHUNK = 1 << 18, LONGEST_HEADER = 256 };

typedef struct letter {
    struct letter *next;
    size_t size, sent;
    unsigned char bytes[];
} letter;

typedef struct raw_order {
    sup_client client;
    size_t size;
    char text[SUP_LONGEST_ORDER];
} raw_order;

typedef struct seat {
    raw_order incoming; // its client is 0 while the seat is free
    letter *letters;
    bool is_dropped;
} seat;

// What the library keeps for each connection.
typedef struct connection {
    seat *seat;
    const char *text; // of an answer, still to be written
} connection;

struct sup_server {
    struct lws_context *library;
    char token[SUP_TOKEN_LENGTH + 1];
    const char *address;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t arrival;
    bool is_running;
    sup_client last_client;
    seat seats[SUP_MOST_CLIENTS];
    raw_order orders[MOST_ORDERS];
    size_t first, count;
    unsigned char chunk[LWS_PRE + CHUNK];
};

// One that is too long to be right comes back as "?".
static const char *header(struct lws *socket, enum lws_token_indexes name, char *room) {
    if (lws_hdr_total_length(socket, name) == 0)
        return NULL;
    return lws_hdr_copy(socket, room, LONGEST_HEADER, name) > 0 ? room : "?";
}

static sup_answer answer_for(const sup_server *server, struct lws *socket, bool is_socket) {
    char room[3][LONGEST_HEADER];
    return sup_gate_answer(server->token,
                           &(sup_request){header(socket, WSI_TOKEN_HOST, room[0]),
                                          header(socket, WSI_TOKEN_ORIGIN, room[1]),
                                          header(socket, WSI_TOKEN_GET_URI, room[2]), is_socket});
}

static int write_head(sup_server *server, struct lws *socket, sup_answer answer) {
    static const char *const fixed[][2] = {{"content-security-policy:",
                                            "default-src 'self'; img-src data:; base-uri 'none'; "
                                            "form-action 'none'; frame-ancestors 'none'"},
                                           {"x-content-type-options:", "nosniff"},
                                           {"referrer-policy:", "no-referrer"},
                                           {"cache-control:", "no-store"},
                                           {"connection:", "close"}};
    unsigned char *start = server->chunk + LWS_PRE, *at = start, *end = start + CHUNK;
    int error = lws_add_http_common_headers(socket, answer.status, answer.type, strlen(answer.text),
                                            &at, end);
    for (size_t k = 0; k < SUP_COUNT(fixed); k++)
        error |= lws_add_http_header_by_name(socket, (const unsigned char *)fixed[k][0],
                                             (const unsigned char *)fixed[k][1],
                                             (int)strlen(fixed[k][1]), &at, end);
    return error || lws_finalize_write_http_header(socket, start, &at, end) ? -1 : 0;
}

// Each connection has one request, so the library closes it once this has gone.
static int write_text(sup_server *server, struct lws *socket, const char *text) {
    size_t size = sup_size_min(strlen(text), CHUNK);
    memcpy(server->chunk + LWS_PRE, text, size);
    (void)lws_write(socket, server->chunk + LWS_PRE, size, LWS_WRITE_HTTP_FINAL);
    return -1;
}

static int confirm_upgrade(sup_server *server, struct lws *socket, const char *protocol) {
    sup_answer answer = answer_for(server, socket, true);
    if (answer.status == 101)
        return strcasecmp(protocol, "websocket") == 0 ? 0 : -1;
    return write_head(server, socket, answer) ? -1 : write_text(server, socket, answer.text);
}

static int hang_up(struct lws *socket, enum lws_close_status status, const char *reason) {
    lws_close_reason(socket, status, (unsigned char *)reason, strlen(reason));
    return -1;
}

static int take_seat(sup_server *server, struct lws *socket, connection *own) {
    for (seat *s = server->seats; s < server->seats + SUP_MOST_CLIENTS; s++)
        if (!s->incoming.client) {
            *s = (seat){{++server->last_client}};
            own->seat = s;
            return 0;
        }
    return hang_up(socket, LWS_CLOSE_STATUS_POLICY_VIOLATION, "too many pages are open");
}

static void drop_letter(seat *s) {
    letter *first = s->letters;
    s->letters = first->next;
    free(first);
}

static int receive(sup_server *server, struct lws *socket, seat *s, const void *data, size_t size) {
    raw_order *order = &s->incoming;
    if (lws_frame_is_binary(socket))
        return hang_up(socket, LWS_CLOSE_STATUS_UNACCEPTABLE_OPCODE, "a message must be text");
    size_t room = SUP_LONGEST_ORDER - order->size;
    if (size > room || lws_remaining_packet_payload(socket) > room - size)
        return hang_up(socket, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE, "a message is too long");
    if (size)
        memcpy(order->text + order->size, data, size);
    order->size += size;
    if (!lws_is_final_fragment(socket))
        return 0;
    // A client that floods has most of the room to itself, but not all.
    size_t own = 0;
    for (size_t k = 0; k < server->count; k++)
        own += server->orders[(server->first + k) % MOST_ORDERS].client == order->client;
    if (server->count == MOST_ORDERS || own >= MOST_ORDERS / 2)
        return hang_up(socket, LWS_CLOSE_STATUS_POLICY_VIOLATION, "messages come too fast");
    server->orders[(server->first + server->count++) % MOST_ORDERS] = *order;
    order->size = 0;
    pthread_cond_signal(&server->arrival);
    return 0;
}

static int write_letter(sup_server *server, struct lws *socket, seat *s) {
    if (s->is_dropped)
        return hang_up(socket, LWS_CLOSE_STATUS_POLICY_VIOLATION, "answers are left unread");
    letter *first = s->letters;
    if (!first)
        return 0;
    size_t size = sup_size_min(first->size - first->sent, CHUNK);
    bool is_last = first->sent + size == first->size;
    int flags = lws_write_ws_flags(LWS_WRITE_BINARY, first->sent == 0, is_last);
    memcpy(server->chunk + LWS_PRE, first->bytes + first->sent, size);
    if (lws_write(socket, server->chunk + LWS_PRE, size, (enum lws_write_protocol)flags) < 0)
        return -1;
    first->sent += size;
    if (is_last)
        drop_letter(s);
    if (s->letters)
        lws_callback_on_writable(socket);
    return 0;
}

static int serve_socket(sup_server *server, struct lws *socket, enum lws_callback_reasons reason,
                        connection *own, const void *data, size_t size) {
    if (reason == LWS_CALLBACK_ESTABLISHED)
        return take_seat(server, socket, own);
    if (!own || !own->seat)
        return -1;
    if (reason == LWS_CALLBACK_RECEIVE)
        return receive(server, socket, own->seat, data, size);
    if (reason == LWS_CALLBACK_SERVER_WRITEABLE)
        return write_letter(server, socket, own->seat);
    while (own->seat->letters)
        drop_letter(own->seat);
    own->seat->incoming.client = 0;
    own->seat = NULL;
    return 0;
}

static int serve(struct lws *socket, enum lws_callback_reasons reason, void *user, void *data,
                 size_t size) {
    sup_server *server = lws_context_user(lws_get_context(socket));
    connection *own = user;
    switch (reason) {
    case LWS_CALLBACK_HTTP: {
        sup_answer answer = answer_for(server, socket, false);
        own->text = answer.text;
        lws_callback_on_writable(socket);
        return write_head(server, socket, answer);
    }
    case LWS_CALLBACK_HTTP_WRITEABLE:
        return own && own->text ? write_text(server, socket, own->text) : 0;
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
        return confirm_upgrade(server, socket, data);
    case LWS_CALLBACK_EVENT_WAIT_CANCELLED:
        lws_callback_on_writable_all_protocol(lws_get_context(socket), lws_get_protocol(socket));
        return 0;
    case LWS_CALLBACK_ESTABLISHED:
    case LWS_CALLBACK_RECEIVE:
    case LWS_CALLBACK_SERVER_WRITEABLE:
    case LWS_CALLBACK_CLOSED: {
        pthread_mutex_lock(&server->lock);
        int outcome = serve_socket(server, socket, reason, own, data, size);
        pthread_mutex_unlock(&server->lock);
        return outcome;
    }
    default:
        return 0;
    }
}

static void *run(void *data) {
    sup_server *server = data;
    for (bool going = true; going;) {
        going = lws_service(server->library, 0) >= 0;
        pthread_mutex_lock(&server->lock);
        going = going && server->is_running;
        pthread_mutex_unlock(&server->lock);
    }
    return NULL;
}

static void stop(void *data) {
    sup_server *server = data;
    pthread_mutex_lock(&server->lock);
    bool was_running = server->is_running;
    server->is_running = false;
    pthread_mutex_unlock(&server->lock);
    if (was_running) {
        lws_cancel_service(server->library);
        pthread_join(server->thread, NULL);
    }
    lws_context_destroy(server->library);
}

static struct lws_context *listen_on(sup_server *server, int port) {
    static const struct lws_protocols protocols[] = {{"supple", serve, sizeof(connection),
                                                      SUP_LONGEST_ORDER,
                                                      .tx_packet_size = 2 * (size_t)CHUNK},
                                                     {0}};
    lws_set_log_level(0, NULL);
    const struct lws_context_creation_info wishes = {
        .port = port,
        .iface = "127.0.0.1",
        .protocols = protocols,
        .options = LWS_SERVER_OPTION_DISABLE_IPV6 | LWS_SERVER_OPTION_VALIDATE_UTF8 |
                   LWS_SERVER_OPTION_FAIL_UPON_UNABLE_TO_BIND | LWS_SERVER_OPTION_EXPLICIT_VHOSTS,
        // Other local servers leave their cookies on this name too.
        .max_http_header_data = 1 << 15,
        .fd_limit_per_thread = 256,
        .gid = -1,
        .uid = -1,
        .user = server};
    // In two calls, since the library leaks if it cannot bind while it makes its context.
    struct lws_context *library = lws_create_context(&wishes);
    if (!library || lws_create_vhost(library, &wishes))
        return library;
    lws_context_destroy(library);
    return NULL;
}

sup_server *sup_server_start(sup_context *context, sup_arena *arena, int port) {
    sup_server *server = SUP_NEW(arena, sup_server, 1);
    server->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    server->arrival = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    if (!sup_token_create(server->token)) {
        sup_fail(context, SUP_FAILED, "supple: the system gives no random numbers for a token");
        return NULL;
    }
    server->library = listen_on(server, port);
    if (!server->library) {
        sup_fail(context, port ? SUP_BAD_INPUT : SUP_FAILED,
                 "supple: cannot listen on 127.0.0.1:%d; give another --port, or none", port);
        return NULL;
    }
    sup_arena_defer(arena, stop, server);
    server->address =
        sup_format(arena, "http://127.0.0.1:%d/%s/",
                   lws_get_vhost_listen_port(lws_get_vhost_by_name(server->library, "default")),
                   server->token);
    server->is_running = true;
    if (pthread_create(&server->thread, NULL, run, server) == 0)
        return server;
    server->is_running = false;
    sup_fail(context, SUP_FAILED, "supple: cannot start a thread for the viewer");
    return NULL;
}

const char *sup_server_address(const sup_server *server) { return server->address; }

bool sup_server_receive(sup_server *server, sup_arena *arena, double seconds, sup_order *order) {
    double end = sup_seconds() + seconds;
    struct timespec deadline = {(time_t)end, (long)(1e9 * (end - floor(end)))};
    raw_order raw = {0};
    pthread_mutex_lock(&server->lock);
    for (int late = seconds <= 0; !server->count && !late;)
        late = pthread_cond_clockwait(&server->arrival, &server->lock, CLOCK_MONOTONIC, &deadline);
    if (server->count) {
        raw = server->orders[server->first];
        server->first = (server->first + 1) % MOST_ORDERS;
        server->count--;
    }
    pthread_mutex_unlock(&server->lock);
    if (!raw.client)
        return false;
    json_t *json = sup_json_own(arena, json_loadb(raw.text, raw.size, 0, NULL));
    const char *type = json_string_value(json_object_get(json, "type"));
    *order = (sup_order){raw.client, type ? type : "", type ? json : NULL};
    return true;
}

static seat *seat_of(sup_server *server, sup_client client) {
    for (seat *s = server->seats; s < server->seats + SUP_MOST_CLIENTS; s++)
        if (s->incoming.client == client && !s->is_dropped)
            return s;
    return NULL;
}

void sup_server_send(sup_server *server, sup_client client, uint32_t run, sup_bytes packet) {
    letter *own = malloc(sizeof *own + sizeof run + packet.size);
    if (own) {
        *own = (letter){NULL, sizeof run + packet.size};
        memcpy(own->bytes, &run, sizeof run);
        memcpy(own->bytes + sizeof run, packet.data, packet.size);
    }
    pthread_mutex_lock(&server->lock);
    seat *s = seat_of(server, client);
    size_t waiting = 0;
    letter **end = s ? &s->letters : NULL;
    for (; end && *end; end = &(*end)->next)
        waiting++;
    if (end && own && waiting < MOST_LETTERS)
        SUP_SWAP(*end, own);
    else if (s)
        s->is_dropped = true;
    pthread_mutex_unlock(&server->lock);
    free(own);
    lws_cancel_service(server->library);
}

void sup_server_refuse(sup_server *server, sup_arena *arena, sup_client client, uint32_t run,
                       const char *cause) {
    sup_packet packet = sup_packet_create(arena, "refusal");
    json_object_set_new(packet.head, "cause", sup_json_words(arena, cause));
    sup_server_send(server, client, run, sup_packet_bytes(&packet));
}

bool sup_server_has(sup_server *server, sup_client client) {
    pthread_mutex_lock(&server->lock);
    bool has = client && seat_of(server, client);
    pthread_mutex_unlock(&server->lock);
    return has;
}
