// PIE-NeRF's equations 6 to 8 (Feng et al. 2024, after Martin et al. 2010), with exact gradients.
// Column a of P_i is derivative a of the monomials p at kernel i. With G = sum_i w_i P_i P_i^T,
//     N_ia(X) = w_i p(X)^T G^-1 P_i e_a.
// The monomials are centred on X, so p(X) = e_0. One kernel alone makes G positive definite.
#include "gmls.h"

#include <string.h>

#include "math/dense.h"

enum { TERMS = SUP_GMLS_TERMS };

static const int POWERS[TERMS][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0},
                                     {1, 1, 0}, {1, 0, 1}, {0, 2, 0}, {0, 1, 1}, {0, 0, 2}};

static int degree_of(const int powers[3]) { return powers[0] + powers[1] + powers[2]; }

// -1 if there is no such monomial.
static int find_term(const sup_gmls *gmls, const int powers[3]) {
    for (size_t m = 0; m < gmls->terms; m++)
        if (memcmp(gmls->powers[m], powers, sizeof gmls->powers[m]) == 0)
            return (int)m;
    return -1;
}

sup_gmls sup_gmls_create(int order, int dimensions) {
    sup_gmls gmls = {0};
    for (size_t m = 0; m < TERMS; m++)
        if (degree_of(POWERS[m]) <= order && (dimensions == 3 || POWERS[m][2] == 0))
            memcpy(gmls.powers[gmls.terms++], POWERS[m], sizeof POWERS[m]);
    for (int j = 0; j < 3; j++)
        gmls.axis_term[j] = find_term(&gmls, POWERS[1 + j]);
    for (size_t a = 0, count = 0; a < gmls.terms; gmls.start[++a] = count)
        for (size_t m = 0; m < gmls.terms; m++) {
            const int *by = gmls.powers[a], *of = gmls.powers[m];
            int left = find_term(&gmls, (int[]){of[0] - by[0], of[1] - by[1], of[2] - by[2]});
            if (left < 0)
                continue;
            bool is_square = of[0] == 2 || of[1] == 2 || of[2] == 2;
            gmls.entries[count].of = m;
            gmls.entries[count].left = (size_t)left;
            // Equation 8 counts a mixed derivative twice, which makes it the same on any axes.
            gmls.entries[count++].factor = a > 0 && is_square   ? 2
                                           : degree_of(by) == 2 ? sqrt(2)
                                                                : 1;
        }
    return gmls;
}

// Sets the kernel's P, and adds its share to the upper triangle of G.
static void add_kernel(const sup_gmls *gmls, sup_gmls_kernel *kernel, double *G) {
    sup_vec3 d = kernel->offset;
    const double raised[3][3] = {{1, d.x, d.x * d.x}, {1, d.y, d.y * d.y}, {1, d.z, d.z * d.z}},
                 scale[3] = {1, kernel->length, kernel->length * kernel->length};
    for (size_t a = 0; a < gmls->terms; a++)
        for (size_t e = gmls->start[a]; e < gmls->start[a + 1]; e++) {
            const int *left = gmls->powers[gmls->entries[e].left];
            kernel->P[e] = gmls->entries[e].factor * scale[degree_of(gmls->powers[a])] *
                           raised[0][left[0]] * raised[1][left[1]] * raised[2][left[2]];
            for (size_t f = gmls->start[a]; f <= e; f++)
                G[gmls->entries[f].of * gmls->terms + gmls->entries[e].of] +=
                    kernel->weight * kernel->P[e] * kernel->P[f];
        }
}

// b . P e_a
static double project(const sup_gmls *gmls, const sup_gmls_kernel *kernel, size_t a,
                      const double *b) {
    double sum = 0;
    for (size_t e = gmls->start[a]; e < gmls->start[a + 1]; e++)
        sum += kernel->P[e] * b[gmls->entries[e].of];
    return sum;
}

void sup_gmls_evaluate(const sup_gmls *gmls, size_t count, sup_gmls_kernel *kernels, size_t columns,
                       double *value, double *gradient) {
    // G b = p, so along an axis G db = dp - dG b.
    double G[TERMS * TERMS] = {0}, b[TERMS] = {1}, db[3][TERMS] = {{0}};
    for (size_t i = 0; i < count; i++)
        add_kernel(gmls, &kernels[i], G);
    sup_cholesky(gmls->terms, G);
    sup_cholesky_solve(gmls->terms, G, b);
    for (const sup_gmls_kernel *k = kernels; k < kernels + count; k++)
        for (size_t a = 0; a < gmls->terms; a++) {
            double along = project(gmls, k, a, b);
            value[k->column + a] = k->weight * along;
            for (size_t j = 0; j < 3 && gradient; j++) {
                gradient[j * columns + k->column + a] = k->slope.e[j] * along;
                for (size_t e = gmls->start[a]; e < gmls->start[a + 1]; e++)
                    db[j][gmls->entries[e].of] -= k->slope.e[j] * along * k->P[e];
            }
        }
    for (size_t j = 0; j < 3 && gradient && gmls->axis_term[j] >= 0; j++) {
        db[j][gmls->axis_term[j]] += 1;
        sup_cholesky_solve(gmls->terms, G, db[j]);
        for (const sup_gmls_kernel *k = kernels; k < kernels + count; k++)
            for (size_t a = 0; a < gmls->terms; a++)
                gradient[j * columns + k->column + a] += k->weight * project(gmls, k, a, db[j]);
    }
}
