package main

import (
	"math"
	"math/rand/v2"
)

// example is some rows that are scored together, and the right answer for them.
type example struct {
	rows   [][]float64
	answer float64
}

// A loss replaces an example's scores with its own slope at each.
type loss func(scores []float64, answer float64)

func logistic(scores []float64, answer float64) { scores[0] = sigmoid(scores[0]) - answer }

func choice(scores []float64, answer float64) {
	softmax(scores)
	scores[int(answer)]--
}

func absolute(scores []float64, answer float64) { scores[0] = max(-1, min(1, 50*(scores[0]-answer))) }

const units = 24

// network scores a row with one hidden layer of rectified units, beside a linear term.
type network struct {
	mean, spread []float64
	// weights has a row for each unit, one for the linear term, and one for the units' outputs.
	weights [][]float64
}

// standard centres and scales a row, and ends it with a constant.
func (n *network) standard(row []float64) []float64 {
	x := make([]float64, len(row)+1)
	for i, value := range row {
		x[i] = (value - n.mean[i]) / n.spread[i]
	}
	x[len(row)] = 1
	return x
}

func (n *network) forward(x, active []float64) float64 {
	for u := range active {
		active[u] = max(0, dot(x, n.weights[u]))
	}
	return dot(x, n.weights[units]) + dot(active, n.weights[units+1])
}

func (n *network) score(row []float64) float64 {
	return n.forward(n.standard(row), make([]float64, units))
}

func newNetwork(examples []example, random *rand.Rand) *network {
	size := len(examples[0].rows[0])
	n := &network{mean: make([]float64, size), spread: make([]float64, size), weights: grid[float64](units+2, max(size+1, units))}
	share := 1 / float64(len(examples)*len(examples[0].rows))
	for _, e := range examples {
		for _, row := range e.rows {
			for i, x := range row {
				n.mean[i] += x * share
				n.spread[i] += x * x * share
			}
		}
	}
	for i, mean := range n.mean {
		n.spread[i] = math.Sqrt(max(0, n.spread[i]-mean*mean)) + 1e-2
	}
	for u := range units {
		for i := range size + 1 {
			n.weights[u][i] = random.NormFloat64() / math.Sqrt(float64(size)) / 2
		}
		n.weights[units+1][u] = random.NormFloat64() / units
	}
	return n
}

// train fits a network by Adam, with weight decay and a rate that falls to zero.
func train(examples []example, slope loss, epochs int) *network {
	const batch, topRate, decay = 32, 0.006, 0.15
	random := rand.New(rand.NewPCG(1, 2))
	n := newNetwork(examples, random)
	inputs := make([][][]float64, len(examples))
	for i, e := range examples {
		for _, row := range e.rows {
			inputs[i] = append(inputs[i], n.standard(row))
		}
	}
	width, rows := len(n.weights[0]), len(inputs[0])
	gradient, first, second := grid[float64](units+2, width), grid[float64](units+2, width), grid[float64](units+2, width)
	scores, active := make([]float64, rows), grid[float64](rows, units)
	steps := epochs * len(examples) / batch
	for step := range steps {
		for range batch {
			at := random.IntN(len(examples))
			for r, x := range inputs[at] {
				scores[r] = n.forward(x, active[r])
			}
			slope(scores, examples[at].answer)
			for r, x := range inputs[at] {
				addScaled(gradient[units][:len(x)], scores[r], x)
				addScaled(gradient[units+1][:units], scores[r], active[r])
				for u, output := range active[r] {
					if output > 0 {
						addScaled(gradient[u][:len(x)], scores[r]*n.weights[units+1][u], x)
					}
				}
			}
		}
		rate, warm := topRate*(1-float64(step)/float64(steps)), 1-math.Pow(0.99, float64(step+1))
		for u, weights := range n.weights {
			for i, g := range gradient[u] {
				first[u][i] += 0.1 * (g - first[u][i])
				second[u][i] += 0.01 * (g*g - second[u][i])
				weights[i] -= rate * (first[u][i]/(math.Sqrt(second[u][i]/warm)+1e-6) + decay*weights[i])
			}
			clear(gradient[u])
		}
	}
	return n
}
