#!/bin/sh
# Builds machmin into bin/, runs the shipped experiments afresh, and prints Table 1 and the best bounds.
# It needs Go alone. results/ changes only if everything succeeds and every bound holds.
set -eu
CDPATH='' cd -- "$(dirname -- "$0")"
root=$PWD

command -v go >/dev/null || {
	echo "run.sh: Go is not on the PATH; see https://go.dev/dl/" >&2
	exit 1
}
# The manifests record the version, which must not vary with the commit.
CGO_ENABLED=0 go build -buildvcs=false -trimpath -o bin/ ./cmd/machmin
PATH=$root/bin:$PATH

stage=$(mktemp -d "$root/bin/run.XXXXXX")
trap 'echo "run.sh: failed; what was computed is in $stage" >&2' EXIT
trap 'exit 1' INT TERM
cd "$stage"

# Progress is left out. Warnings and errors are not.
quietly() { machmin --log-level warn "$@" >/dev/null; }

echo "Running the shipped experiments ..." >&2
quietly sweep "$root/experiments/table1.toml" --out results
for file in "$root"/experiments/*.toml; do
	name=$(basename "$file" .toml)
	case $name in
	starter | table1) ;;
	*) quietly sweep "$file" --out "results/$name" ;;
	esac
done
machmin table results >results/table1.txt
quietly table results/beyond
for name in alpha alpha-factor doubling; do
	quietly table "results/$name" --best
done
quietly lower-bounds --out results/lower-bounds.csv
quietly report results

# A journal is in the order in which runs happened to finish.
rm results/journal results/.lock results/*/journal results/*/.lock

# Whatever else a user keeps in results/ stays.
trap '' INT TERM
mkdir -p "$root/results"
for path in results/*; do
	rm -rf "${root:?}/$path"
	mv "$path" "$root/$path"
done
rm -f "$root/results/journal"
trap - EXIT

cd "$root"
rm -rf "$stage"
cat results/table1.txt
echo "Our own policies are measured in results/beyond/beyond.md, and kept their bounds too."
echo "All the experiments and their plots are in results/report.html; docs/findings.md reads them."
