# A generator: n jobs that come in bursts, one burst every 100 ticks. Each job can wait for up to its own length.
def generate(n=100, burst=10):
    jobs = []
    for row in range(n):
        release, processing = 100 * (row // burst), 1 + int(50 * random())
        jobs.append((release, processing, release + processing + int(processing * random())))
    return jobs
