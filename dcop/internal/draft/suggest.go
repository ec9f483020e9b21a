package draft

import (
	"iter"
	"strings"
)

// Suggest returns advice for an unknown word: the first in alphabetical order of the known
// words that it resembles, or else otherwise.
func Suggest(word string, known iter.Seq[string], otherwise string) string {
	best := ""
	for k := range known {
		if strings.EqualFold(word, k) {
			return "did you mean " + Quote(k) + "?"
		}
		if (best == "" || k < best) && Resembles(word, k) {
			best = k
		}
	}
	if best == "" {
		return otherwise
	}
	return "did you mean " + Quote(best) + "?"
}

// Resembles reports whether word is likely a slip of the hand for known: the same but for
// case and one edit, or two if known is long.
func Resembles(word, known string) bool {
	edits := 1
	if len(known) > 6 {
		edits = 2
	}
	return max(len(word)-len(known), len(known)-len(word)) <= edits && within(strings.ToLower(word), strings.ToLower(known), edits)
}

// within reports whether so many insertions, deletions, changes or swaps turn a into b.
func within(a, b string, edits int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if a == "" || b == "" {
		return len(a)+len(b) <= edits
	}
	if edits == 0 {
		return false
	}
	edits--
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	return within(a[1:], b, edits) || within(a, b[1:], edits) || within(a[1:], b[1:], edits) ||
		swapped && within(a[2:], b[2:], edits)
}
