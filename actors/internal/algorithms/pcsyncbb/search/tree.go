package search

import "github.com/pcsyncbb/pcsyncbb/actors/internal/run"

// node is a place in the search tree. It is public; the value that it stands for is not.
type node struct {
	// parent indexes the live nodes of the level above.
	parent int
	// position indexes the owner's secret order of values under that parent.
	position int
}

// frame is the state of one level.
type frame struct {
	// next counts the (parent, position) pairs already taken, parent by parent.
	next int
	// live holds the survivors of the level's latest round. At the last level, these are the
	// leaves that wait to be compared with a new bound.
	live []node
}

// tree is the public state of the search. Every party keeps a copy, and moves it on with the
// bits of each round, so all agree on what comes next.
type tree struct {
	sizes    []int
	maxWidth int
	frames   []frame
	// level has the torch. It is -1 when the search is complete.
	level int
	run.Counts
}

// round is one batch of comparisons.
type round struct {
	level int
	nodes []node
	// again marks leaves that already have their shares.
	again bool
}

// verdict is how a round ends. Each has a message of the same name.
type verdict int

const (
	cpa verdict = iota
	newOptimumFound
	zeroShare
	backtrack
)

func newTree(sizes []int, maxWidth int) *tree {
	return &tree{sizes: sizes, maxWidth: maxWidth, frames: make([]frame, len(sizes))}
}

func (t *tree) complete() bool { return t.level < 0 }

func (t *tree) last() int { return len(t.sizes) - 1 }

// parents counts the live nodes above a level. The root is one.
func (t *tree) parents(level int) int {
	if level == 0 {
		return 1
	}
	return len(t.frames[level-1].live)
}

// pending counts the pairs that a level has yet to take.
func (t *tree) pending(level int) int {
	return t.parents(level)*t.sizes[level] - t.frames[level].next
}

// plan returns the next round. The search starts narrow, because a good bound found early
// prunes more than a wide round saves, and widens as it goes.
func (t *tree) plan() round {
	f := t.frames[t.level]
	if t.level == t.last() && len(f.live) > 0 {
		return round{level: t.level, nodes: f.live, again: true}
	}
	width := max(1, min(int64(t.maxWidth), t.Comparisons/int64(2*len(t.sizes))))
	nodes := make([]node, min(int(width), t.pending(t.level)))
	size := t.sizes[t.level]
	for i := range nodes {
		nodes[i] = node{parent: (f.next + i) / size, position: (f.next + i) % size}
	}
	return round{level: t.level, nodes: nodes}
}

// judge names the outcome of the planned round. survivors indexes its nodes.
func (t *tree) judge(r round, survivors []int) verdict {
	pending := t.pending(r.level)
	if !r.again {
		pending -= len(r.nodes)
	}
	switch {
	case len(survivors) > 0 && r.level < t.last():
		return cpa
	case len(survivors) > 0:
		return newOptimumFound
	case pending > 0:
		return zeroShare
	}
	return backtrack
}

// apply ends the planned round, and moves the torch.
func (t *tree) apply(r round, survivors []int) {
	v := t.judge(r, survivors)
	t.Comparisons += int64(len(r.nodes))
	t.Rounds++
	f := &t.frames[r.level]
	if !r.again {
		f.next += len(r.nodes)
	}
	f.live = pick(r.nodes, survivors)
	switch v {
	case cpa:
		t.level++
		t.frames[t.level] = frame{}
		return
	case newOptimumFound:
		t.Optima++
		if f.live = f.live[1:]; len(f.live) > 0 {
			return
		}
	}
	for t.level >= 0 && t.pending(t.level) == 0 {
		t.level--
	}
}

// ancestors returns, for each level above the given one, the index of each node's ancestor
// among that level's live nodes.
func (t *tree) ancestors(level int, nodes []node) [][]int {
	above := make([][]int, level)
	flat := make([]int, level*len(nodes))
	for l := level - 1; l >= 0; l-- {
		above[l] = flat[l*len(nodes):][:len(nodes)]
		for i, n := range nodes {
			if l < level-1 {
				n = t.frames[l+1].live[above[l+1][i]]
			}
			above[l][i] = n.parent
		}
	}
	return above
}

func pick[T node | int | uint64](from []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for i, at := range indexes {
		picked[i] = from[at]
	}
	return picked
}

// indexes returns 0 to count-1.
func indexes(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
