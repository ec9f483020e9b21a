package experiment

import (
	"math"
	"slices"
)

// How long, in seconds, a queue must last before the cluster grows, and nodes must idle before it shrinks.
// Growth is the quicker, since a late node costs more than a spare one.
const growAfter, shrinkAfter = 1.0, 3.0

// Autoscale lets the cluster size itself, from Min to Max nodes.
type Autoscale struct {
	Min int `yaml:"min,required" json:"min"`
	Max int `yaml:"max,required" json:"max"`
}

// Sample is the state of the cluster at one time.
type Sample struct {
	// At is in seconds from the first job.
	At float64 `json:"at_s"`
	// Queued and Running count jobs, and Idle the nodes that have none.
	Queued  int `json:"queued"`
	Running int `json:"running"`
	Idle    int `json:"idle_nodes"`
}

// change returns how many nodes to add, or if negative to remove, given the samples since their number
// last changed. It acts only on what held in every sample of a stretch: it adds the nodes that the
// shortest queue would fill, and removes those that no job needed. So a steady load does not make it flap.
func (a Autoscale) change(nodes int, samples []Sample) int {
	queued, running := math.MaxInt, 1
	for _, s := range last(growAfter, samples) {
		queued, running = min(queued, s.Queued), max(running, s.Running)
	}
	if queued > 0 && queued < math.MaxInt {
		// The nodes are full, so each holds running/nodes jobs.
		return min((queued*nodes+running-1)/running, a.Max-nodes)
	}
	calm := last(shrinkAfter, samples)
	if len(calm) == 0 || slices.ContainsFunc(calm, func(s Sample) bool { return s.Queued > 0 }) {
		return 0
	}
	spare := nodes - a.Min
	for _, s := range calm {
		spare = min(spare, s.Idle)
	}
	return -spare
}

// last returns the fewest of the newest samples that span so many seconds, or none.
func last(seconds float64, samples []Sample) []Sample {
	for i, s := range slices.Backward(samples) {
		if samples[len(samples)-1].At-s.At >= seconds {
			return samples[i:]
		}
	}
	return nil
}
