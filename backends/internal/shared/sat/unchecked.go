//go:build !race

package sat

const checkBounds = false
