#!/bin/sh
# One task of a sweep's job array.
program=$1 spec=$2 inputs=$3 folder=$4 count=$5 tasks=$6 workers=$7
shard=$SLURM_ARRAY_TASK_ID
status=0
while [ "$shard" -le "$count" ]; do
	"$program" sweep "$spec" --input-folder "$inputs" --shard "$shard/$count" \
		--out "$folder/$shard-of-$count" --workers "${SLURM_CPUS_PER_TASK:-$workers}" || status=$?
	shard=$((shard + tasks))
done
exit "$status"
