// The walls of a hollow crease. The distance has a kink between them, and a point that is pressed
// into the crease comes to rest just there, where Newton's method cannot find it. A gap to each
// wall makes the energy smooth.
#include "contact/field.h"

// A wall within reach is the nearest one from this many reaches along the normal, unless the cosine
// between the two is above 1 - 1 / PROBE, or 14 degrees. Such a shallow crease is rounded instead.
static const double PROBE = 32, STEEP = 1 - 1 / 32.0, FLAT = 1 - 1e-8;

static bool differs(const sup_wall *walls, int count, sup_vec3 normal, double cosine) {
    bool from_all = sup_vec_norm(normal) > 0;
    for (int k = 0; k < count; k++)
        from_all = from_all && sup_vec_dot(walls[k].normal, normal) < cosine;
    return from_all;
}

// The wall that is nearest from `length` along the way, as a plane seen from the point.
static sup_wall look(const sup_distance_field *field, sup_vec3 point, sup_vec3 way, double length) {
    sup_wall wall;
    wall.distance =
        sup_field_distance(field, sup_vec_step(point, length, way), INFINITY, &wall.normal);
    wall.distance -= length * sup_vec_dot(way, wall.normal);
    return wall;
}

// How far along the way a wall becomes nearer than those known.
static double takeover(const sup_wall *walls, int count, sup_vec3 way, sup_wall wall) {
    double length = 0;
    for (int k = 0; k < count; k++) {
        double gain = sup_vec_dot(way, sup_vec_sub(walls[k].normal, wall.normal));
        length = gain > 0 ? sup_max(length, (wall.distance - walls[k].distance) / gain) : length;
    }
    return length;
}

// Goes away from the known walls until another is nearer. That one is then measured from as close
// as it can be, so that its curvature does not count.
static bool find_wall(const sup_distance_field *field, sup_vec3 point, double reach,
                      sup_wall *walls, int count) {
    sup_vec3 way = {{0}};
    for (int k = 0; k < count; k++)
        way = sup_vec_add(way, walls[k].normal);
    if (sup_vec_norm(way) < 0.1)
        return false;
    way = sup_vec_unit(way);
    double length = PROBE * reach;
    sup_wall wall = look(field, point, way, length);
    // One that seems far nearer than the first is curved, or is the far side of a thin one.
    double least = walls->distance / SUP_DOUBT;
    while (wall.distance < least - 0.5 * reach && length > reach)
        wall = look(field, point, way, length /= 2);
    double cosine = count > 1 || differs(walls, 1, wall.normal, STEEP) ? STEEP : FLAT;
    if (!differs(walls, count, wall.normal, cosine) || wall.distance > SUP_DOUBT * reach)
        return false;
    for (int round = 0; round < 3; round++) {
        double closer = 1.02 * takeover(walls, count, way, wall) + 0.01 * reach;
        sup_wall next = closer < 0.9 * length ? look(field, point, way, closer) : (sup_wall){0};
        if (!differs(walls, count, next.normal, cosine))
            break;
        wall = next;
        length = closer;
    }
    walls[count] = (sup_wall){sup_max(wall.distance, least), wall.normal};
    return true;
}

// A smooth minimum of two distances. Its width goes to 0 with their mean, so that it is positive
// where they are, and again at the reach.
static sup_wall round_off(sup_wall a, sup_wall b, double reach) {
    double mean = (a.distance + b.distance) / 2, apart = b.distance - a.distance,
           bend = PROBE * (1 - sup_vec_dot(a.normal, b.normal)),
           width = bend * mean * (1 - mean / reach);
    if (!(fabs(apart) < width))
        return apart < 0 ? b : a;
    double share = apart / width,
           by_mean = 1 - (1 - share * share) / 4 * bend * (1 - 2 * mean / reach);
    return (sup_wall){mean - width * (1 + share * share) / 4,
                      sup_vec_step(sup_vec_scale((by_mean + share) / 2, a.normal),
                                   (by_mean - share) / 2, b.normal)};
}

// If the way out through the known walls ends within another, it goes on along them.
static bool find_way_on(const sup_distance_field *field, sup_vec3 point, sup_wall *walls,
                        int count) {
    for (int k = 0; k < count; k++)
        point = sup_vec_step(point, -walls[k].distance, walls[k].normal);
    sup_vec3 normal;
    double distance = sup_field_distance(field, point, 0, &normal);
    for (int k = 0; k < count; k++)
        normal = sup_vec_step(normal, -sup_vec_dot(normal, walls[k].normal), walls[k].normal);
    double sine = sup_vec_norm(normal);
    walls[count] = (sup_wall){distance / sine, sup_vec_unit(normal)};
    return distance < 1e-6 * walls->distance && sine > 0.1;
}

int sup_field_walls(const sup_distance_field *field, sup_vec3 point, double reach,
                    sup_wall walls[SUP_MOST_WALLS]) {
    int count = 1;
    if (!field->has_creases || !(walls->distance < SUP_DOUBT * reach))
        return count;
    while (count < SUP_MOST_WALLS &&
           (walls->distance > 0 ? find_wall(field, point, reach, walls, count)
                                : find_way_on(field, point, walls, count))) {
        if (walls->distance > 0 && !differs(walls, count, walls[count].normal, STEEP)) {
            *walls = round_off(walls[0], walls[1], reach);
            break;
        }
        count++;
    }
    return count;
}
