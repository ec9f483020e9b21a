package cli

import (
	"fmt"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// roundingBound is Problem.Rounding without the noise that adding floats leaves in its last digits.
func roundingBound(p *dcop.Problem) float64 {
	bound, _ := strconv.ParseFloat(strconv.FormatFloat(p.Rounding, 'g', 9, 64), 64) // It was just formatted.
	return bound
}

// roundingNote bounds the effect of rounding. Two totals may err in opposite directions, so an
// optimum of the rounded costs is within twice the bound of the file's.
func roundingNote(p *dcop.Problem) string {
	bound := roundingBound(p)
	return fmt.Sprintf("costs were rounded, so a total is within %g of the file's, and an optimal assignment within %g of the file's best",
		bound, 2*bound)
}
