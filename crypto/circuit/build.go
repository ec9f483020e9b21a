package circuit

// Sum adds count numbers of the given width modulo 2^bits, with count-1 ripple adders.
// Inputs are the numbers in turn and outputs are the sum, all lowest bit first.
// It has (count-1)(bits-1) AND gates, and at most bits-1 on any path.
func Sum(count, bits int) *Circuit {
	c := newCircuit(count * bits)
	return c.finish(c.sum(count, bits)...)
}

// Adders is the paper's circuit: Sum with only the top bit as its output.
func Adders(count, bits int) *Circuit {
	c := newCircuit(count * bits)
	return c.finish(c.sum(count, bits)[bits-1])
}

// Lookahead finds whether a borrow leaves width positions, at a depth of log(width). Inputs say
// whether each position makes a borrow, lowest first, and then whether each passes one on.
// The answer is a ⊕ b·c of the three outputs: that last product is left to the caller.
func Lookahead(width int) *Circuit {
	c := newCircuit(2 * width)
	if width == 1 {
		zero := c.xor(0, 0)
		return c.finish(0, zero, zero)
	}
	var makes, passes func(from, to int) int
	known := map[[2]int]int{}
	passes = func(from, to int) int {
		if to-from == 1 {
			return width + from
		}
		if _, ok := known[[2]int{from, to}]; !ok {
			known[[2]int{from, to}] = c.and(passes(from, (from+to)/2), passes((from+to)/2, to))
		}
		return known[[2]int{from, to}]
	}
	makes = func(from, to int) int {
		if to-from == 1 {
			return from
		}
		middle := (from + to) / 2
		return c.xor(makes(middle, to), c.and(passes(middle, to), makes(from, middle)))
	}
	return c.finish(makes(width/2, width), passes(width/2, width), makes(0, width/2))
}

// Borrow gives the top bit of x - y modulo 2^bits, with bits-1 AND gates.
// Inputs are x and then y, lowest bit first. bits is at least 2.
func Borrow(bits int) *Circuit {
	c := newCircuit(2 * bits)
	x, y := span(0, bits), span(bits, bits)
	borrow := c.and(c.not(x[0]), y[0])
	for i := 1; i < bits-1; i++ {
		borrow = c.majority(c.not(x[i]), y[i], borrow)
	}
	return c.finish(c.xor(c.xor(x[bits-1], y[bits-1]), borrow))
}

func (c *Circuit) sum(count, bits int) []int {
	sum := span(0, bits)
	for i := 1; i < count; i++ {
		sum = c.add(sum, span(i*bits, bits))
	}
	return sum
}

func (c *Circuit) add(x, y []int) []int {
	sum := []int{c.xor(x[0], y[0])}
	carry := c.and(x[0], y[0])
	for i := 1; i < len(x); i++ {
		xc := c.xor(x[i], carry)
		sum = append(sum, c.xor(xc, y[i]))
		if i < len(x)-1 {
			carry = c.xor(carry, c.and(xc, c.xor(y[i], carry)))
		}
	}
	return sum
}

func (c *Circuit) majority(x, y, z int) int {
	return c.xor(z, c.and(c.xor(x, z), c.xor(y, z)))
}

func newCircuit(inputs int) *Circuit {
	return &Circuit{inputs: inputs, depth: make([]int, inputs), reads: make([]int, inputs), layers: make([]layer, 1)}
}

func (c *Circuit) xor(a, b int) int { return c.gate(opXor, a, b) }
func (c *Circuit) and(a, b int) int { return c.gate(opAnd, a, b) }
func (c *Circuit) not(a int) int    { return c.gate(opNot, a, a) }

func (c *Circuit) gate(op op, a, b int) int {
	g := gate{op: op, a: a, b: b, out: len(c.depth)}
	depth := max(c.depth[a], c.depth[b])
	if op == opAnd {
		if depth++; depth == len(c.layers) {
			c.layers = append(c.layers, layer{})
		}
		c.layers[depth].ands = append(c.layers[depth].ands, g)
		c.ands++
	} else {
		c.layers[depth].free = append(c.layers[depth].free, g)
	}
	c.depth, c.reads = append(c.depth, depth), append(c.reads, 0)
	c.reads[a]++
	c.reads[b]++
	return g.out
}

func (c *Circuit) finish(outputs ...int) *Circuit {
	c.outputs = outputs
	for _, wire := range outputs {
		c.reads[wire]++
	}
	return c
}

func span(first, count int) []int {
	wires := make([]int, count)
	for i := range wires {
		wires[i] = first + i
	}
	return wires
}
