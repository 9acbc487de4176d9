/* Greedy packings by ratios with random noise. It reads an instance on stdin, and prints each
   better packing as a line of 0s and 1s. restarts.toml makes it a solver. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    long long value, weight;
    double priority;
    int position;
} Item;

static int highest_first(const void *a, const void *b) {
    double first = ((const Item *)a)->priority, second = ((const Item *)b)->priority;
    return (first < second) - (first > second);
}

int main(int argc, char **argv) {
    int n;
    long long capacity, best = -1;
    if (argc != 3 || scanf("%d %lld", &n, &capacity) != 2) return 2;
    srand((unsigned)atol(argv[1]));
    Item *items = calloc(n, sizeof *items);
    char *mask = calloc(n + 1, 1);
    if (!items || !mask) return 1;
    for (int i = 0; i < n; i++) {
        if (scanf("%lld %lld", &items[i].value, &items[i].weight) != 2) return 2;
        items[i].position = i;
    }
    for (int rounds = atoi(argv[2]); rounds > 0; rounds--) {
        for (int i = 0; i < n; i++) {
            double noise = 1 + 0.2 * rand() / RAND_MAX;
            items[i].priority = noise * items[i].value / (items[i].weight + 1e-9);
        }
        qsort(items, n, sizeof *items, highest_first);
        long long room = capacity, value = 0;
        memset(mask, '0', n);
        for (int i = 0; i < n; i++) {
            if (items[i].weight > room) continue;
            room -= items[i].weight;
            value += items[i].value;
            mask[items[i].position] = '1';
        }
        if (value > best) {
            best = value;
            puts(mask);
            fflush(stdout); /* Or the line is lost if the program is stopped. */
        }
    }
    return 0;
}
