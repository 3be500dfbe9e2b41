// Prints a table of linear and quadratic ray warping, against pictures by the exact inverse map.
#include <stdio.h>
#include <time.h>

#include "bend.h"
#include "core/memory.h"

static void print_row(sup_arena *root, bend b, double gap, const uint8_t *truth) {
    sup_arena *arena = sup_arena_create(root);
    double psnr[2], seconds[2];
    for (int k = 0; k < 2; k++) {
        clock_t start = clock();
        psnr[k] = bend_psnr(b, bend_draw(arena, b, k + 1, gap), truth);
        seconds[k] = (double)(clock() - start) / CLOCKS_PER_SEC;
    }
    printf("| %.0f | %zu | %.1f | %.1f | %.2f |\n", b.curvature * BAR_LENGTH * 180 / SUP_PI,
           bend_anchors(arena, b, gap).count, psnr[0], psnr[1], seconds[1] / seconds[0]);
    sup_arena_destroy(arena);
}

int main(void) {
    static const double gaps[] = {0.2, 0.1, 0.037};
    sup_arena *root = sup_arena_root();
    if (!root)
        return 1;
    puts("| bend, degrees | anchors | linear, dB | quadratic, dB | quadratic time over linear |\n"
         "| ---: | ---: | ---: | ---: | ---: |");
    for (int quarters = 1; quarters <= 3; quarters++) {
        bend b = {quarters * SUP_PI / 2 / BAR_LENGTH, 256};
        const uint8_t *truth = bend_draw(root, b, 0, 0);
        for (size_t k = 0; k < SUP_COUNT(gaps); k++)
            print_row(root, b, gaps[k], truth);
    }
    puts("\n- PSNR of a 256 x 256 picture of a patterned 2 x 0.4 x 0.4 m bar, bent into an arc.\n"
         "- The anchors have the exact position and F. A scene gives this bar the most of them.\n"
         "\nMade by\n\n    ninja -C build experiments/pie-nerf-warp && "
         "build/experiments/pie-nerf-warp");
    sup_arena_destroy(root);
    return 0;
}
