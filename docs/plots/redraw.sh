#!/usr/bin/env bash
# Redraws the plots of the README and docs/experiments.md. It needs an idle machine.
# Usage: [SEEDS=N] docs/plots/redraw.sh DIR [STUDY...]
# DIR keeps the results and reports. The same command resumes in it, and draws
# a study that is complete again without running it.
set -euo pipefail
mkdir -p "${1:?name a folder for the results}"
out=$(cd "$1" && pwd)
shift
(($#)) || set -- algorithms figure2 figure4 figure3 figure1 elastic autoscale
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
go build -o "$out/pcsyncbb" ./cmd/pcsyncbb

for study; do
	case $study in
	algorithms) plot=wall-time ;;
	elastic | autoscale) plot=throughput ;;
	*) plot=simulated-time ;;
	esac
	"$out/pcsyncbb" experiment "configs/experiments/$study.yaml" --out "$out/$study" ${SEEDS:+--seeds "$SEEDS"}
	cp "$out/$study/plots/$plot.svg" "docs/plots/$study.svg"
done
