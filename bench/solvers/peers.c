// Times CHOLMOD and MUMPS on K and on K + iD, in processor seconds, and prints one JSON document.
// The file holds the order, then column starts, rows, and the values of K and of D on that pattern.
// A second argument leaves MUMPS out.
#include <dmumps_c.h>
#include <stdio.h>
#include <stdlib.h>
#include <suitesparse/cholmod.h>
#include <time.h>
#include <zmumps_c.h>

enum { WIDE = 32, ONE_PROCESS = -987654 };

static double lap(void) {
  static clock_t last;
  clock_t before = last;
  last = clock();
  return (double)(last - before) / CLOCKS_PER_SEC;
}

static void *readArray(FILE *file, size_t size, size_t count) {
  void *data = malloc(size * count);
  if (fread(data, size, count, file) != count) exit(1);
  return data;
}

// MUMPS gets CHOLMOD's order, since Debian builds it without METIS. `width` numbers make an entry.
#define TIME_MUMPS(name, Instance, call, symmetry, entries, width)                                \
  {                                                                                               \
    Instance id = {.job = -1, .par = 1, .sym = symmetry, .comm_fortran = ONE_PROCESS};            \
    call(&id);                                                                                    \
    id.icntl[0] = id.icntl[1] = id.icntl[2] = -1, id.icntl[6] = 1;                                \
    id.n = id.lrhs = n, id.nnz = count, id.irn = rows, id.jcn = cols, id.perm_in = position;      \
    id.a = (void *)entries, id.rhs = malloc(sizeof(double) * width * WIDE * n);                   \
    double seconds[4];                                                                            \
    for (int phase = 0; phase < 4; phase++) {                                                     \
      for (long k = 0; k < (long)width * WIDE * n; k++) ((double *)id.rhs)[k] = 1;                \
      id.job = phase < 2 ? phase + 1 : 3, id.nrhs = phase == 3 ? WIDE : 1;                        \
      lap(), call(&id), seconds[phase] = lap();                                                   \
      if (id.infog[0] < 0) exit(1);                                                               \
    }                                                                                             \
    printf(",\"%s\":[%g,%g,%g,%g]", name, order + seconds[0], seconds[1], seconds[2], seconds[3]); \
    id.job = -2, call(&id);                                                                       \
  }

int main(int argc, char **argv) {
  FILE *file = fopen(argv[1], "rb");
  int n = *(int *)readArray(file, sizeof(int), 1), *start = readArray(file, sizeof(int), n + 1);
  int *index = readArray(file, sizeof(int), start[n]);
  double *K = readArray(file, sizeof(double), start[n]), *D = readArray(file, sizeof(double), start[n]);

  cholmod_common common;
  cholmod_start(&common);
  common.nmethods = 1, common.method[0].ordering = CHOLMOD_METIS, common.supernodal = CHOLMOD_SUPERNODAL;
  cholmod_sparse A = {.nrow = n, .ncol = n, .nzmax = start[n], .p = start, .i = index, .x = K,
                      .stype = 1, .xtype = CHOLMOD_REAL, .sorted = 1, .packed = 1};
  lap();
  cholmod_factor *L = cholmod_analyze(&A, &common);
  double order = lap();
  if (!cholmod_factorize(&A, L, &common) || common.status != CHOLMOD_OK) return 1;
  printf("{\"cholmod\":[%g,%g", order, lap());
  for (int columns = 1; columns <= WIDE; columns *= WIDE) {
    cholmod_dense *B = cholmod_ones(n, columns, CHOLMOD_REAL, &common);
    lap(), cholmod_solve(CHOLMOD_A, L, B, &common), printf(",%g", lap());
  }
  printf("]");
  if (argc > 2) return printf("}\n") < 0;

  int *position = malloc(sizeof(int) * n), count = 0;
  for (int p = 0; p < n; p++) position[((int *)L->Perm)[p]] = p + 1;
  cholmod_free_factor(&L, &common);
  int *rows = malloc(sizeof(int) * start[n]), *cols = malloc(sizeof(int) * start[n]);
  double *real = malloc(sizeof(double) * start[n]), *both = malloc(2 * sizeof(double) * start[n]);
  for (int j = 0; j < n; j++)
    for (int k = start[j]; k < start[j + 1] && index[k] <= j; k++, count++) {
      rows[count] = index[k] + 1, cols[count] = j + 1;
      real[count] = both[2 * count] = K[k], both[2 * count + 1] = D[k];
    }
  TIME_MUMPS("mumps", DMUMPS_STRUC_C, dmumps_c, 1, real, 1)
  TIME_MUMPS("complexMumps", ZMUMPS_STRUC_C, zmumps_c, 2, both, 2)
  printf("}\n");
}
