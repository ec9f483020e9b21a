package workers

import (
	"cmp"
	"slices"
)

// load is how many agents a node hosts. It may be above the capacity, so that a job of any size can run.
type load struct {
	address          string
	agents, capacity int
}

func (l load) full() bool { return l.agents >= l.capacity }

func (l load) room() int { return l.capacity - l.agents }

// pack gives each party a node, and uses no more nodes than it would if all were idle. It returns
// nil if those that it needs are not free. A job that is larger than the cluster needs them all.
func pack(loads []load, parties int) []string {
	idle := slices.Clone(loads)
	for i := range idle {
		idle[i].agents = 0
	}
	best, bestRoom := roomiest(idle, parties)
	open, room := roomiest(loads, parties)
	if len(open) > len(best) || room < min(parties, bestRoom) {
		return nil
	}
	return fill(open, parties)
}

// scrape is pack for a job that takes whatever room there is.
func scrape(loads []load, parties int) []string {
	open, _ := roomiest(loads, parties)
	return fill(open, parties)
}

// roomiest returns the fewest nodes that hold the parties, or else all that are not full, and their room.
// Of several nodes that each hold them all, it takes the one with the fewest agents.
func roomiest(loads []load, parties int) (open []load, room int) {
	open = slices.DeleteFunc(slices.Clone(loads), load.full)
	slices.SortStableFunc(open, func(a, b load) int {
		return cmp.Or(cmp.Compare(min(b.room(), parties), min(a.room(), parties)), cmp.Compare(a.agents, b.agents))
	})
	for i, l := range open {
		if room += l.room(); room >= parties {
			return open[:i+1], room
		}
	}
	return open, room
}

// fill gives each party to the node with the most room left.
func fill(open []load, parties int) []string {
	return deal(open, parties, func(l load) int { return -l.room() })
}

// spread gives each party a node, always the one with the fewest agents. It returns nil if all are full.
func spread(loads []load, parties int) []string {
	return deal(slices.DeleteFunc(slices.Clone(loads), load.full), parties, func(l load) int { return l.agents })
}

// deal gives each party to the node of least weight, which that raises by one.
// A node's parties are neighbours in the order, so the torch crosses the network less.
func deal(open []load, parties int, weight func(load) int) []string {
	if len(open) == 0 {
		return nil
	}
	counts := make([]int, len(open))
	for range parties {
		least := 0
		for i := range open {
			if weight(open[i])+counts[i] < weight(open[least])+counts[least] {
				least = i
			}
		}
		counts[least]++
	}
	var nodes []string
	for i, l := range open {
		nodes = append(nodes, slices.Repeat([]string{l.address}, counts[i])...)
	}
	return nodes
}

// evens reports whether moving one agent from any of nodes to another node makes the loads more even.
func evens(loads []load, nodes []string, to load) bool {
	return !to.full() && slices.ContainsFunc(loads, func(from load) bool {
		return from.agents >= to.agents+2 && slices.Contains(nodes, from.address)
	})
}
