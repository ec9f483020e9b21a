#!/usr/bin/env bash
# Redraws the plots of docs/experiments.md with few seeds and a low cutoff. It needs an idle machine.
# Usage: [SEEDS=1] [CUTOFF=4s] docs/plots/redraw.sh DIR
# DIR keeps the results and reports. The same command resumes in it.
set -euo pipefail
mkdir -p "${1:?name a folder for the results}"
out=$(cd "$1" && pwd)
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
go build -o "$out/pcsyncbb" ./cmd/pcsyncbb

run() { "$out/pcsyncbb" experiment "configs/experiments/$1.yaml" --out "$out/$1" "${@:2}"; }
keep() { cp "$out/$1/plots/$2.svg" "docs/plots/${3:-$1}.svg"; }

for figure in figure1 figure2 figure3 figure4; do
	run $figure --seeds "${SEEDS:-1}" --cutoff "${CUTOFF:-4s}"
	keep $figure simulated-time
done
run table1 --seeds "${SEEDS:-1}" --cutoff 20s
keep table1 simulated-time
run nodes --seeds "${SEEDS:-1}" --cutoff "${CUTOFF:-4s}"
keep nodes wall-time
run elastic
keep elastic throughput elastic-throughput
run autoscale
keep autoscale throughput
