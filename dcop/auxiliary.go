package dcop

import (
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// IsAuxiliary reports whether a variable's name marks it as one that Load added, to write a wide
// constraint as small tables. It is searched like any other, but is no part of an answer.
func IsAuxiliary(name string) bool { return strings.HasPrefix(name, draft.AuxiliaryPrefix) }
