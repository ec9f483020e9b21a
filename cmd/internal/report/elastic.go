package report

import (
	"fmt"
	"math"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

// elasticSection shows throughput and each job's latency over time, with the steps of the schedule.
func elasticSection(study *experiment.Study, rows []row, events []experiment.Event) section {
	duration := study.Elastic.Duration.Seconds()
	steps := table{Head: []string{"step", "began", "took", "nodes after it"}}
	base := plot{
		xLabel: "time (s)", x: fit([]float64{duration}, false, digits),
		subtitle: fmt.Sprintf("%d jobs at once; nodes at the start: %d; cutoff %s", study.Elastic.Jobs, study.Nodes[0], study.Cutoff),
	}
	for _, e := range events {
		base.events = append(base.events, tick{e.Start, e.Action})
		steps.Rows = append(steps.Rows, []string{e.Action, seconds(e.Start), seconds(e.End - e.Start), fmt.Sprint(e.Nodes)})
	}

	// Bins of whole seconds, about 20 of them. Jobs that end after the last bin are left out.
	span := math.Ceil(duration / 20)
	rate := make([]point, int(duration/span))
	for i := range rate {
		rate[i].x = (float64(i) + 0.5) * span
	}
	var jobs []point
	for _, r := range rows {
		job := point{x: r.Start, y: r.Wall}
		if bin := int((r.Start + r.Wall) / span); r.Status == experiment.CutOff {
			job.mark = cutOff
		} else if bin < len(rate) {
			rate[bin].y += 1 / span
		}
		jobs = append(jobs, job)
	}

	throughput, latency := base, base
	throughput.name, throughput.title, throughput.unit, throughput.linear = "throughput", "Jobs finished per second", digits, true
	throughput.series = []series{{name: fmt.Sprintf("mean over %v s", span), points: rate}}
	latency.name, latency.title, latency.unit = "job-latency", "Job latency", seconds
	latency.series = []series{{name: "one job, at the time it was submitted", loose: true, points: jobs}}
	return section{Title: "Jobs over time", plots: []plot{throughput, latency}, Table: steps}
}
