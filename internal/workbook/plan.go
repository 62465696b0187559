package workbook

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// FingerprintSheet is the hidden sheet of a plan. Each row has the name of a
// predicate's list sheet, and the Fingerprint of what was written there.
const FingerprintSheet = "psc fingerprints"

// PlanSheet names the list or the grid of a predicate, in the solution with that number.
func PlanSheet(pred string, grid bool, solution int) string {
	// A sheet's name has at most 31 UTF-16 units, and Excel keeps History for itself.
	const longest, kept = 20, 7
	if runes := []rune(pred); len(pred) > longest || strings.EqualFold(pred, "history") || strings.HasSuffix(pred, "'") {
		pred = fmt.Sprintf("%s~%.2x", string(runes[:min(len(runes), kept)]), sha256.Sum256([]byte(pred)))
	}
	if grid {
		pred += " grid"
	}
	if solution > 1 {
		pred += fmt.Sprint(" ", solution)
	}
	return pred
}

// Fingerprint is the same for equal sets of rows. It is part of the format of stored plans.
func Fingerprint[V interface{ Text() string }](rows [][]V) string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		for _, value := range row {
			lines[i] += value.Text() + "\x00"
		}
		lines[i] += "\x01"
	}
	slices.Sort(lines)
	return fmt.Sprintf("sha256 %.12x", sha256.Sum256([]byte(strings.Join(slices.Compact(lines), ""))))
}
