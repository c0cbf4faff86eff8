package text

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Longer names are cut before comparing, which is quadratic.
const maxCompared = 256

// Nearest returns the candidate, other than name itself, that is fewest edits
// away, ignoring case. Ties go to the first in alphabetical order.
func Nearest(name string, candidates []string) string {
	folded := strings.ToLower(Truncate(name, maxCompared))
	best, least := "", 0
	for _, candidate := range candidates {
		if strings.HasSuffix(candidate, "/"+name) && (least >= 0 || candidate < best) {
			// Only the kind was left out, as in "plc" for "device/plc".
			best, least = candidate, -1
		}
		gap := len(candidate) - len(name)
		if candidate == name || (best != "" && max(gap, -gap) > least) {
			continue
		}
		distance := levenshtein.ComputeDistance(folded, strings.ToLower(candidate))
		if best == "" || distance < least || (distance == least && candidate < best) {
			best, least = candidate, distance
		}
	}
	return best
}

// Hint is the end of a message about an unknown name: `; did you mean "x"?`, or
// nothing if there is no candidate.
func Hint(name string, candidates []string) string {
	if nearest := Nearest(name, candidates); nearest != "" {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	return ""
}
