def priority(job):
    return job.laxity
def reserve(pool):
    return math.e * pool.optimum  # rounded up
