// See driver.py. COUNT is the number of parameters, and ARGUMENTS is `p[0], p[1], ...,`, after
// `rest[0],` if there is a forcing. Each feature of the model is a macro.
#include "model.c"

#include <stdio.h>
#include <stdlib.h>

static double *read_numbers(FILE *file, size_t count) {
    double *numbers = malloc((count + 1) * sizeof *numbers);
    for (size_t k = 0; k < count; k++)
        if (fscanf(file, "%lf", &numbers[k]) != 1) exit(2);
    return numbers;
}

static void print_numbers(int status, double *numbers, size_t count) {
    if (status != 0) exit(2 - status);
    for (size_t k = 0; k < count; k++) {
        printf("%.17g ", numbers[k]);
        numbers[k] = NAN; // so that the next call cannot lean on what is there
    }
    printf("\n");
}

int main(int argc, char **argv) {
    for (int k = 1; k < argc; k++) {
        FILE *file = fopen(argv[k], "r");
        double *p = read_numbers(file, 1 + COUNT);
        const size_t elements = (size_t)*p++;
        const size_t rows = model_state_count(elements), columns = model_noise_count(elements);
        const double *state = read_numbers(file, rows), *increments = read_numbers(file, columns);
        const double *rest = read_numbers(file, 2);
        double *out = malloc((rows * (columns + 1) + MANIFOLD * elements + 1000) * sizeof *out);
        (void)rest;
        print_numbers(model_drift(elements, state, ARGUMENTS out), out, rows);
        print_numbers(model_noise(elements, state, ARGUMENTS out), out, rows * columns);
        print_numbers(model_apply_noise(elements, state, increments, ARGUMENTS out), out, rows);
        print_numbers(model_manifold(elements, state, ARGUMENTS out), out, MANIFOLD * elements);
#ifdef with_field
        print_numbers(model_field(state, rest[1], ARGUMENTS out), out, FIELDS);
#else
        printf("\n");
#endif
#ifdef with_start
        print_numbers(model_start(read_numbers(file, MANIFOLD), ARGUMENTS out), out, rows);
#else
        printf("\n");
#endif
#ifdef with_conditions
        print_numbers(model_conditions(elements, state, ARGUMENTS out), out, CONDITIONS);
#else
        printf("\n");
#endif
    }
    return 0;
}
