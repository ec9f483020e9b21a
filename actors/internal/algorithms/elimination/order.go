package elimination

import (
	"cmp"
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// widest is the largest separator that is looked at. With two values each, it has 10^12 entries.
	widest = 40
	// entriesPerTry is how many entries to save would pay for one more try at an order.
	entriesPerTry = 4000
	maxTries      = 48
	// hopeless is a number of entries that no better order would bring within reach.
	hopeless = 1e13
)

// ordering is an order of elimination. Levels with one value are left out.
type ordering struct {
	levels []int
	// width is the largest separator, and entries the sum of all buckets. If the width is over
	// widest, the order is not whole, and entries is too low.
	width   int
	entries float64
	// largest is the entries of the largest bucket.
	largest float64
}

// bestOrder returns the best of several greedy orders. It depends only on its arguments.
func bestOrder(sizes []int, scopes [][]int) ordering {
	graph := make([][]int, len(sizes))
	for _, scope := range scopes {
		for _, a := range scope {
			for _, b := range scope {
				if a != b && sizes[a] > 1 && sizes[b] > 1 {
					graph[a] = append(graph[a], b)
				}
			}
		}
	}
	for v := range graph {
		slices.Sort(graph[v])
		graph[v] = slices.Compact(graph[v])
	}
	best := greedyOrder(sizes, graph, 0, math.Inf(1))
	for try := 1; try < maxTries && best.width <= widest && best.entries < hopeless; try++ {
		if float64(try*len(sizes))*entriesPerTry/32 > min(best.entries, 1e7) {
			break
		}
		if o := greedyOrder(sizes, graph, try, best.entries); o.width <= widest && o.entries < best.entries {
			best = o
		}
	}
	return best
}

// candidate is a level's score when it was last changed. The lowest goes first.
type candidate struct {
	level, version int
	// fill weighs the edges that its elimination would add, and height is the longest chain of buckets below it.
	fill, entries float64
	height        int
	luck          float64
}

type candidates []candidate

func (c candidates) Len() int      { return len(c) }
func (c candidates) Swap(i, j int) { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)   { *c = append(*c, x.(candidate)) }

func (c candidates) Less(i, j int) bool {
	a, b := &c[i], &c[j]
	return cmp.Or(cmp.Compare(a.fill, b.fill), cmp.Compare(a.entries, b.entries), a.height-b.height, cmp.Compare(a.luck, b.luck), a.level-b.level) < 0
}

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}

// greedyOrder is the min-fill heuristic. Odd tries weigh an edge by its table's size, and
// tries from the third on blur the scores. It gives up past a number of entries.
func greedyOrder(sizes []int, original [][]int, try int, giveUp float64) (o ordering) {
	random := rand.New(rand.NewPCG(uint64(try), 0))
	graph, versions, heights := make([][]int, len(sizes)), make([]int, len(sizes)), make([]int, len(sizes))
	adjacent := func(a, b int) bool {
		_, found := slices.BinarySearch(graph[a], b)
		return found
	}
	var queue candidates
	// weights holds the entries of the buckets that each level is in, before those of the last clique.
	weights, clique := make([]float64, len(sizes)), 0
	score := func(v int) {
		if versions[v]++; len(graph[v]) > widest {
			return
		}
		c := candidate{level: v, version: versions[v], entries: float64(sizes[v]), height: heights[v], luck: random.Float64()}
		for i, a := range graph[v] {
			c.entries *= float64(sizes[a])
			for _, b := range graph[v][:i] {
				if !adjacent(a, b) {
					c.fill += float64(1 + try%2*(sizes[a]*sizes[b]-1))
				}
			}
		}
		if try >= 2 {
			c.fill *= 1 + c.luck/2
		}
		heap.Push(&queue, c)
	}
	for v := range graph {
		graph[v] = slices.Clone(original[v])
	}
	left := 0
	for v, size := range sizes {
		if size > 1 {
			left++
			score(v)
		}
	}
	for len(queue) > 0 && o.entries < giveUp {
		c := heap.Pop(&queue).(candidate)
		if c.version != versions[c.level] {
			continue
		}
		separator := graph[c.level]
		o.levels, o.width = append(o.levels, c.level), max(o.width, len(separator))
		o.entries, o.largest = o.entries+c.entries, max(o.largest, c.entries)
		if len(separator) == left-len(o.levels) && c.fill == 0 || clique > 0 {
			clique++
		}
		changed := slices.Clone(separator)
		for _, a := range separator {
			if clique == 0 {
				weights[a] += c.entries
			}
			at, _ := slices.BinarySearch(graph[a], c.level)
			graph[a], heights[a] = slices.Delete(graph[a], at, at+1), max(heights[a], c.height+1)
		}
		for _, a := range separator {
			before := len(graph[a])
			for _, b := range separator {
				if at, found := slices.BinarySearch(graph[a], b); !found && a != b {
					graph[a] = slices.Insert(graph[a], at, b)
				}
			}
			if len(graph[a]) > before { // an edge between its neighbours may be new
				changed = append(changed, graph[a]...)
			}
		}
		slices.Sort(changed)
		for _, v := range slices.Compact(changed) {
			score(v)
		}
	}
	if len(o.levels) < left {
		o.width = widest + 1
		return o
	}
	// Among levels of one size, the clique's order costs nothing. Those in most buckets go last, where they can be fixed.
	if last := o.levels[left-clique:]; !slices.ContainsFunc(last, func(v int) bool { return sizes[v] != sizes[last[0]] }) && o.largest > 1<<18 {
		slices.SortStableFunc(last, func(a, b int) int { return cmp.Compare(weights[a], weights[b]) })
	}
	return o
}
