package anneal

import "math"

// schedule says what each sweep does. It is public. A sweep gives every variable one move.
type schedule struct {
	sweeps int
	// coolings is how often the temperature falls. Each starts from where the last one ended.
	coolings int
	// forests is the number of sweeps for each one that moves whole trees. Zero is never.
	forests int
}

// epoch is the number of sweeps whose noise is input at once.
const epoch = 8

// newSchedule makes several coolings of a run that is long for its size. They find the best basin
// of a small problem more often than one slow cooling does.
func newSchedule(variables, sweeps, forests int) schedule {
	return schedule{sweeps: sweeps, coolings: max(1, sweeps/max(250, 6*variables)), forests: forests}
}

// place returns a sweep's position in its cooling, and that cooling's length.
func (s schedule) place(sweep int) (at, length int) {
	length = s.sweeps / s.coolings
	if start := (s.coolings - 1) * length; sweep >= start {
		return sweep - start, s.sweeps - start
	}
	return sweep % length, length
}

// kind says what moves a sweep has. Crowds take a third of the layers, and do no harm while there is noise.
func (s schedule) kind(sweep int) kind {
	switch {
	case s.forests > 0 && (s.sweeps-1-sweep)%s.forests == 0:
		return trees
	case s.strictness(sweep) == maxStrictness:
		return singles
	}
	return crowds
}

// strictness is the logarithm of a broken hard constraint's penalty, in units of its holder's largest gap.
// A low penalty lets the search cross between feasible assignments. The last is 15 times any cost, and drives it into one.
func (s schedule) strictness(sweep int) int {
	at, length := s.place(sweep)
	if 100*(at+1) > 94*length {
		return maxStrictness
	}
	return 3 * at / length
}

const maxStrictness = 4

// totals reports whether the assignment after a sweep is compared with the best. A hot one is seldom better.
func (s schedule) totals(sweep int) bool {
	at, length := s.place(sweep)
	return sweep == 0 || at == length-1 || at%16 == 15 || at%4 == 3 && 2*at > length
}

// temperature is for a variable whose costs have a scale. A cooling starts slowly, near the spread of its
// values' costs, where the large structure forms. That grows as the root of the number of tables.
// It then falls to below the small gaps, which takes the longer the smaller they are, and ends near zero.
func (s schedule) temperature(sweep int, c scale) float64 {
	// The slow start lasts as long as a later fall by the factor e^slow would.
	const slow, frozen = 5, 0.97
	spread := c.mean * math.Sqrt(float64(max(1, c.tables))) / 3
	hot, warm, cold := 0.7*spread, 0.33*spread, min(0.07*c.mean, 0.3*c.small)
	knee := frozen * slow / (slow + math.Log(warm/cold))
	at, length := s.place(sweep)
	switch f := float64(at+1) / float64(length); {
	case f <= knee:
		return hot * math.Pow(warm/hot, f/knee)
	case f <= frozen:
		return warm * math.Pow(cold/warm, (f-knee)/(frozen-knee))
	}
	return 0.06 // enough to break ties
}
