# The adversary nested. Whenever the newest job starts, it releases one whose whole window lies within that run.
optimum = 1
preemptive = False

def adversary(game, n=10):
    size = 0
    if not game.jobs:
        for _ in range(n):
            size = 3 * size + 1
    elif game.jobs[-1].started:
        size = game.jobs[-1].processing // 3
    release = game.now + 1
    return [(release, size, release + 3 * size)] if size > 0 else []
