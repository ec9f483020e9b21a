package experiment

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// simulate returns the numbers of nodes that the policy goes through, when each holds so many jobs
// and the load is a function of the time in seconds.
func simulate(a Autoscale, each int, load func(at float64) int) []int {
	sizes := []int{a.Min}
	var samples []Sample
	for at := 0.0; at < 120; at += sampleEvery.Seconds() {
		nodes, jobs := sizes[len(sizes)-1], load(at)
		running := min(jobs, nodes*each)
		samples = append(samples, Sample{at, jobs - running, running, nodes - (running+each-1)/each})
		if change := a.change(nodes, samples); change != 0 {
			sizes, samples = append(sizes, nodes+change), nil
		}
	}
	return sizes
}

func TestAutoscaleFollowsTheLoad(t *testing.T) {
	loads := []int{1, 7, 40, 5, 0, 0}
	got := simulate(Autoscale{1, 6}, 2, func(at float64) int { return loads[int(at)/20] })
	if want := []int{1, 4, 6, 3, 1}; !slices.Equal(got, want) {
		t.Errorf("the nodes were %v, want %v", got, want)
	}
}

func TestAutoscaleTakesOneStepForASteadyLoad(t *testing.T) {
	for each := 1; each <= 3; each++ {
		for jobs := range 20 {
			random := rand.New(rand.NewPCG(1, uint64(jobs)))
			// Now and then a job has ended and the next is not yet submitted.
			got := simulate(Autoscale{2, 8}, each, func(at float64) int {
				if at > 5 && random.IntN(5) == 0 {
					return max(0, jobs-1)
				}
				return jobs
			})
			if want := slices.Compact([]int{2, min(max(2, (jobs+each-1)/each), 8)}); !slices.Equal(got, want) {
				t.Errorf("with %d jobs, %d to a node, the nodes were %v, want %v", jobs, each, got, want)
			}
		}
	}
}

func TestAutoscaleIgnoresBriefChanges(t *testing.T) {
	burst := func(period, length float64) func(float64) int {
		return func(at float64) int {
			if at-period*float64(int(at/period)) < length {
				return 4
			}
			return 1
		}
	}
	if got := simulate(Autoscale{1, 6}, 1, burst(5, 0.9)); len(got) > 1 {
		t.Errorf("short bursts gave %v", got)
	}
	if got := simulate(Autoscale{1, 6}, 1, burst(5, 2.5)); !slices.Equal(got, []int{1, 4}) {
		t.Errorf("short lulls gave %v", got)
	}
}

func TestLoadAt(t *testing.T) {
	e := Elastic{Duration: 9, Jobs: 1, Load: []Load{{3, 5}, {6, 0}}}
	for at, want := range map[time.Duration]Load{0: {3, 1}, 3: {6, 5}, 5: {6, 5}, 8: {9, 0}} {
		if jobs, until := e.LoadAt(at); (Load{until, jobs}) != want {
			t.Errorf("at %d: %d jobs until %d, want %v", at, jobs, until, want)
		}
	}
}
