package compare

import (
	"github.com/pcsyncbb/pcsyncbb/crypto/internal/garble"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
)

// evaluate runs the garbled circuits on the external bits of their free inputs, which only the
// holders need. Party to gets the results.
func (p *Party) evaluate(l link.Link, lots []Lot, external [][]byte, to int) ([]byte, error) {
	var results []byte
	count := 0
	for _, lot := range lots {
		if p.holdsKeys() {
			part := make([][]byte, len(external))
			for input, bits := range external {
				part[input] = bits[count:][:lot.count]
			}
			bits, err := p.evaluateLot(l, lot, part)
			if err != nil {
				return nil, err
			}
			results = append(results, bits...)
		}
		count += lot.count
	}
	switch {
	case p.self == garble.Evaluator && p.self != to:
		l.Send(to, link.Result, results)
		return nil, nil
	case p.self != garble.Evaluator && p.self == to:
		return l.Recv(garble.Evaluator, link.Result, count)
	}
	return results, nil
}

// evaluateLot has each holder send its keys for the external bits. The evaluator gets the results.
func (p *Party) evaluateLot(l link.Link, lot Lot, external [][]byte) ([]byte, error) {
	own := make([]byte, lot.count*p.job.KeyBytes())
	lot.material.garbled.InputKeys(own, lot.first, external)
	if p.self != garble.Evaluator {
		l.Send(garble.Evaluator, link.InputKeys, own)
		return nil, nil
	}
	keys := [][]byte{own}
	for holder := 1; holder <= p.Threshold; holder++ {
		theirs, err := l.Recv(holder, link.InputKeys, len(own))
		if err != nil {
			return nil, err
		}
		keys = append(keys, theirs)
	}
	return lot.material.garbled.Evaluate(lot.first, external, keys)
}
