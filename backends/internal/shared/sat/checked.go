//go:build race

package sat

// A build for the race detector also checks the indices of at.
const checkBounds = true
