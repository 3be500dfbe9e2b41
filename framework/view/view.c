// Starts the server, and takes turns between orders and work.
#include "view/view.h"

#include <omp.h>
#include <signal.h>
#include <string.h>

#include "core/files.h"

static const double LONGEST_WAIT = 0.1; // seconds, after which an interrupt is seen
enum { MOST_ORDERS_IN_TURN = 256 };

static volatile sig_atomic_t is_interrupted;

static void interrupt(int signal) { is_interrupted = 1; }

bool sup_order_fail(sup_context *context) {
    return sup_fail(context, SUP_BAD_INPUT, "the page sent a message that makes no sense");
}

static void greet(sup_server *server, sup_arena *scratch, const sup_order *order, const char *file,
                  const sup_service *service) {
    sup_packet packet = sup_packet_create(scratch, "welcome");
    json_object_set_new(packet.head, "title",
                        sup_json_words(scratch, sup_path_name(sup_path_absolute(scratch, file))));
    if (service->runs)
        json_object_set(packet.head, "runs", service->runs);
    sup_server_send(server, order->client, 0, sup_packet_bytes(&packet));
}

static void serve(sup_context *context, sup_arena *arena, sup_server *server, const char *file,
                  const sup_service *service) {
    // A second interrupt ends a step that takes long.
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = SA_RESETHAND | SA_RESTART};
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    sup_result(context, sup_format(arena, "%s\n", sup_server_address(server)));
    sup_note(context, "open that address in a browser; Ctrl-C stops the viewer");
    for (double wait = 0; !is_interrupted;) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_order order;
        for (int k = 0;
             k < MOST_ORDERS_IN_TURN && sup_server_receive(server, scratch, k ? 0 : wait, &order);
             k++) {
            if (strcmp(order.type, "hello") == 0)
                greet(server, scratch, &order, file, service);
            else if (!service->obey(service->self, server, scratch, &order))
                sup_server_refuse(server, scratch, order.client,
                                  (uint32_t)json_integer_value(json_object_get(order.json, "run")),
                                  context->message);
        }
        wait = sup_min(service->work ? service->work(service->self, server, scratch) : INFINITY,
                       LONGEST_WAIT);
        sup_arena_destroy(scratch);
    }
}

bool sup_view(sup_context *context, sup_arena *arena, const char *file,
              const sup_run_options *options, int port) {
    if (options->threads > 0)
        omp_set_num_threads(options->threads);
    bool is_replay = sup_replays_recognise(arena, file);
    if (is_replay && (options->out || *options->overrides || context->device))
        return sup_fail(
            context, SUP_BAD_INPUT,
            "%s: a replay shows what was computed, so it has no use for --%s; to change "
            "a run, view its config.yaml",
            file,
            options->out      ? "out"
            : context->device ? "device"
                              : "set");
    // The port is taken first, since a basis can take minutes to build.
    sup_server *server = sup_server_start(context, sup_arena_create(arena), port);
    sup_service service = {0};
    if (!server || !(is_replay ? sup_replays_open(context, arena, file, &service)
                               : sup_live_open(context, arena, file, options, &service)))
        return false;
    serve(context, arena, server, file, &service);
    return true;
}
