package cli

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

// streamed counts the jobs that so many nodes finish in 15 seconds, and gives the cores that their submitter used.
func streamed(b *testing.B, nodes int, latency string) (jobs, cores float64) {
	const seconds = 15
	s := newStudyRun(b, fmt.Sprintf(`seeds: 4
problems: [{family: random, agents: [5], values: [6], density: [0.3]}]
nodes: [%d]
latency: [%s]
elastic: {duration: %ds, jobs: 12, node_cpus: 1, node_capacity: 5}`, nodes, latency, seconds))
	s.exits(0)
	for _, row := range s.rows() {
		if row["status"] == "finished" && figure(row["start_s"])+figure(row["wall_s"]) <= seconds {
			jobs++
		}
	}
	var run struct {
		Elapsed float64 `json:"elapsed_s"`
		CPU     float64 `json:"submitter_cpu_s"`
	}
	_, line, _ := strings.Cut(string(s.read("journal.jsonl")), "\n")
	if err := json.Unmarshal([]byte(line), &run); err != nil || jobs == 0 {
		b.Fatalf("%v jobs finished on %d nodes: %v", jobs, nodes, err)
	}
	return jobs, run.CPU / run.Elapsed
}

func holdGain(b *testing.B, nodes int, latency string, want float64) {
	repeat(b, func() {
		one, _ := streamed(b, 1, latency)
		many, cores := streamed(b, nodes, latency)
		b.ReportMetric(many/one, "gain")
		b.ReportMetric(cores, "submitter-cores")
		if many < want*one {
			b.Errorf("%d nodes finished %v jobs and one %v: %.2f times, want %v; the submitter used %.2f cores", nodes, many, one, many/one, want, cores)
		}
	})
}

// BenchmarkElasticCores needs two idle cores: its jobs wait for nothing but their node's one.
func BenchmarkElasticCores(b *testing.B) { holdGain(b, 2, "0ms", 1.6) }

// BenchmarkElasticLatency has jobs that mostly wait for messages, so that six nodes can share two cores.
func BenchmarkElasticLatency(b *testing.B) { holdGain(b, 6, "2ms", 4.5) }
