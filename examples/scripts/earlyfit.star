preemptive = False
def decide(pool):
    pool.open(max(0, len(pool.jobs) - pool.machines))
    pool.run(pool.jobs)
