from compare.runs.plan import digest_of, seed_for
from compare.runs.records import SEED_LIMIT
from solvers import Instance


def test_derived_seeds_start_with_the_seed_and_never_collide_across_seeds():
    seeds = [seed_for(seed, repeat) for seed in range(20) for repeat in range(20)]
    assert seeds[::20] == list(range(20))
    assert len(set(seeds)) == len(seeds)
    assert max(seeds) < SEED_LIMIT


def test_the_digest_follows_the_numbers_alone():
    assert digest_of(Instance([1, 2], [3, 4], 5)) == digest_of(Instance([1.0, 2.0], (3, 4), 5.0))
    different = [
        Instance([1, 2], [3, 4], 5),
        Instance([1, 2], [3, 4], 6),
        Instance([2, 1], [3, 4], 5),
        Instance([3, 4], [1, 2], 5),
        Instance([0.1, 0.2], [3, 4], 5),
        Instance([1e-30, 1], [3, 4], 5),
        Instance([2e-30, 1], [3, 4], 5),
    ]
    assert len({digest_of(instance) for instance in different}) == len(different)
