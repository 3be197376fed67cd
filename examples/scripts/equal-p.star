def priority(job):
    return job.deadline
def reserve(pool):
    return 3 * pool.told
