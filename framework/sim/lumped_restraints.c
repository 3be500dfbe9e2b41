// Springs, contact and friction as compliant constraints (Macklin et al. 2016, 18). Each changes
// its force by what it lacks, over 1 + h^2 times its stiffness times the mobility of what it moves.
#include "sim/lumped.h"

// A spring's matrix has no negative entry, so its row sums bound it, and all nodes move at once.
static void pull_spring(sup_system *system, sup_lumped_body *body, size_t pin) {
    sup_lumped *self = system->lumped;
    const sup_member *member = body->member;
    sup_vec3 *gradient = system->scratch[0], *forces = body->spring_forces[pin];
    double h2 = self->span.step * self->span.step;
    sup_spring_gradient(&member->linear, pin, sup_lumped_end_time(self), body->elements.q,
                        gradient);
    for (size_t a = 0; a < member->count; a++) {
        double stiffness = sup_linear_spring(&member->linear, pin)->first[a].e[3];
        if (stiffness == 0)
            continue;
        sup_vec3 change = sup_member_mask(member, pin, sup_vec_add(gradient[a], forces[a]));
        for (int i = 0; i < 3; i++)
            change.e[i] /= -1 - h2 * fabs(stiffness) * body->elements.inverse_mass[a].e[i];
        forces[a] = sup_vec_add(forces[a], change);
        body->spring_pushes[pin] = sup_vec_step(body->spring_pushes[pin], h2, change);
        sup_lumped_push(self, member->first + a, sup_vec_scale(h2, change));
    }
}

static sup_vec3 span_of(const sup_lumped *self, const sup_press_row *row) {
    sup_vec3 span = {0};
    for (size_t k = 0; k < row->count; k++)
        span = sup_vec_step(span, row->weight[k], self->q[row->node[k]]);
    return span;
}

static void add_node(sup_press_row *row, size_t node, double weight) {
    size_t k = 0;
    while (k < row->count && row->node[k] != node)
        k++;
    if (k == row->count) {
        row->node[row->count] = node;
        row->weight[row->count++] = 0;
    }
    row->weight[k] += weight;
}

static void find_row(sup_system *system, const sup_link *link, sup_press_row *row) {
    const sup_lumped *self = system->lumped;
    const sup_parties *parties = &system->model->parties;
    row->count = 0;
    for (int i = 0; i < link->count; i++) {
        size_t body = link->party[i >= link->first];
        if (body >= parties->body_count)
            continue;
        const sup_map *map = sup_touch_ties(system->touch)->bodies[body].points;
        size_t first = (link->vertex[i] - parties->list[body].first) * map->width;
        for (size_t u = first; u < first + map->width; u++)
            add_node(row, system->members[body].first + (size_t)map->node[u],
                     link->weight[i] * map->value[u]);
    }
    row->mobility = sup_vec(0, 0, 0);
    for (size_t k = 0; k < row->count; k++)
        row->mobility = sup_vec_step(row->mobility, row->weight[k] * row->weight[k],
                                     self->inverse_mass[row->node[k]]);
    row->found = span_of(self, row);
}

// How far a unit force moves the span in a substep, along a unit direction.
static double give(const sup_lumped *self, const sup_press_row *row, sup_vec3 along) {
    sup_vec3 squares = sup_vec(along.x * along.x, along.y * along.y, along.z * along.z);
    return self->span.step * self->span.step * sup_vec_dot(row->mobility, squares);
}

static void push_row(sup_lumped *self, const sup_press_row *row, sup_vec3 force) {
    double h2 = self->span.step * self->span.step;
    for (size_t k = 0; k < row->count; k++)
        sup_lumped_push(self, row->node[k], sup_vec_scale(h2 * row->weight[k], force));
}

// The friction f that leaves a slide of y = slide - give f, where f = limit (2 - y/slip) y/slip up
// to `slip`, and `limit` beyond it.
static double friction_after(double slide, double give, double limit, double slip) {
    if (slide >= slip + give * limit)
        return limit;
    double a = give * limit, b = 2 * a + slip,
           share = 2 * slide / (b + sqrt(sup_max(b * b - 4 * a * slide, 0)));
    return limit * (2 - share) * share;
}

static void meet(sup_lumped *self, sup_press *press, const sup_press_row *row, double slip) {
    sup_vec3 n = press->normal;
    double opened = sup_vec_dot(n, sup_vec_sub(span_of(self, row), row->found)),
           lack = press->force - press->stiffness * opened - press->pushed,
           change = sup_max(lack / (1 + press->stiffness * give(self, row, n)), -press->pushed);
    press->pushed += change;
    push_row(self, row, sup_vec_scale(change, n));
    if (press->friction == 0)
        return;
    // Friction is found afresh, from the slide that there would be without it.
    push_row(self, row, sup_vec_scale(-1, press->grip));
    sup_vec3 slid = sup_vec_add(press->moved, sup_vec_sub(span_of(self, row), row->found));
    slid = sup_vec_step(slid, -sup_vec_dot(slid, n), n);
    sup_vec3 along = sup_vec_unit(slid);
    press->grip = sup_vec_scale(-friction_after(sup_vec_norm(slid), give(self, row, along),
                                                press->friction * press->pushed, slip),
                                along);
    push_row(self, row, press->grip);
}

void sup_lumped_restrain(sup_system *system) {
    sup_lumped *self = system->lumped;
    const sup_model *model = system->model;
    for (sup_lumped_body *body = self->bodies; body < self->bodies + system->member_count; body++)
        for (size_t k = 0; k <= body->member->object->pin_count; k++)
            if (sup_member_sprung(body->member, k))
                pull_spring(system, body, k);
    if (system->touch && !self->is_found) {
        self->is_found = true;
        self->presses = sup_touch_presses(system->touch, sup_system_now(system),
                                          (sup_moment){self->q, sup_lumped_end_time(self)});
        self->rows =
            sup_reserve(system->arena, self->rows, self->presses.count, sizeof *self->rows);
        for (size_t k = 0; k < self->presses.count; k++)
            find_row(system, &self->presses.list[k].link, &self->rows[k]);
    }
    for (size_t k = 0; k < self->presses.count; k++)
        meet(self, &self->presses.list[k], &self->rows[k],
             model->parties.slip_speed * self->span.step);
}
