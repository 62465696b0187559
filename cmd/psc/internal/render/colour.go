package render

import (
	"fmt"
	"math"

	"github.com/psc-lang/psc/ground"
)

// palette is light enough for dark text; its first colours differ in lightness too.
var palette = [...]string{
	"#7db7f0", "#f9c74f", "#f08a7e", "#7fd1a8", "#c3a5f0", "#f7b5d5",
	"#b9e4f5", "#c9d66b", "#d2ab86", "#b3bcc9", "#fbe7a1", "#5fc4c9",
}

// Colour returns the colour of the i-th value of a domain, as #rrggbb.
func Colour(i int) string {
	if i < len(palette) {
		return palette[i]
	}
	const goldenAngle = 137
	hue, lightness := float64(i*goldenAngle%360)*math.Pi/180, float64(175+i%3*17)
	channel := func(third float64) int { return int(lightness + 45*math.Cos(hue-third*2*math.Pi/3)) }
	return fmt.Sprintf("#%02x%02x%02x", channel(0), channel(1), channel(2))
}

// mostColours is how many names colours still help to tell apart.
const mostColours = 40

// Kinds returns the values that fill a view's cells, if they are few enough to
// get a colour each, as the shifts of a roster are.
func (v *View) Kinds() []ground.Value {
	first := v.Parts[0]
	if t := first.Table; t == nil || t.Inside == "" || t.Box > 0 || t.Groups || v.Quantity {
		return nil
	}
	values := AxisOf(first.Relation, len(first.Columns)-1).Values
	if len(values) > mostColours || len(values) > len(palette) && isOrdered(values[0]) {
		return nil
	}
	return values
}

// Colours returns the colour of each of Kinds.
func (v *View) Colours() map[ground.Value]string {
	colours := map[ground.Value]string{}
	for i, value := range v.Kinds() {
		colours[value] = Colour(i)
	}
	return colours
}
