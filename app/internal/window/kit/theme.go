//go:build !headless

package kit

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// ColorNameStage is the colour behind the models.
const ColorNameStage fyne.ThemeColorName = "stage"

// The looks that NewTheme knows.
const (
	LookSystem = "System"
	LookLight  = "Light"
	LookDark   = "Dark"
)

// NewTheme returns Fyne's theme made denser, as befits a tool, and with greys that do not tint the models.
func NewTheme(look string) fyne.Theme { return &toolTheme{theme.DefaultTheme(), look} }

type toolTheme struct {
	fyne.Theme
	look string
}

// palette holds each colour for the light and for the dark look, as 0xRRGGBB.
var palette = map[fyne.ThemeColorName][2]uint32{
	ColorNameStage:                     {0xe9ebee, 0x303237},
	theme.ColorNameBackground:          {0xf8f8f9, 0x222327},
	theme.ColorNameOverlayBackground:   {0xffffff, 0x292a2f},
	theme.ColorNameMenuBackground:      {0xffffff, 0x292a2f},
	theme.ColorNameButton:              {0xd8dae0, 0x45484f},
	theme.ColorNameInputBorder:         {0x9a9ea7, 0x7a7e87},
	theme.ColorNameDisabledButton:      {0xefeff2, 0x2a2b30},
	theme.ColorNameInputBackground:     {0xebecef, 0x303238},
	theme.ColorNameSeparator:           {0xd5d7dc, 0x141517},
	theme.ColorNameForeground:          {0x1f2126, 0xe8e9ec},
	theme.ColorNamePlaceHolder:         {0x62666f, 0xa0a4ad},
	theme.ColorNameDisabled:            {0xa5a8b0, 0x6a6d75},
	theme.ColorNamePrimary:             {0x2563d4, 0x3f7df0},
	theme.ColorNameWarning:             {0x9a5400, 0xf2b04e},
	theme.ColorNameError:               {0xc0261d, 0xff7b72},
	theme.ColorNameSuccess:             {0x1a7335, 0x5fcf80},
	theme.ColorNameForegroundOnPrimary: {0xffffff, 0xffffff},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:         13,
	theme.SizeNamePadding:      3,
	theme.SizeNameInnerPadding: 6,
	theme.SizeNameLineSpacing:  2,
	theme.SizeNameInlineIcon:   17,
}

func (t *toolTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	column := 0
	if t.look == LookDark || t.look != LookLight && variant == theme.VariantDark {
		column = 1
	}
	pair, ok := palette[name]
	if !ok {
		return t.Theme.Color(name, [2]fyne.ThemeVariant{theme.VariantLight, theme.VariantDark}[column])
	}
	channel := func(shift int) uint16 { return uint16(pair[column]>>shift&0xff) * 0x101 }
	colour := color.RGBA64{R: channel(16), G: channel(8), B: channel(0), A: 0xffff}
	if name == theme.ColorNameForeground {
		// Fyne 2.7 draws a menu's keys with the low byte of 95% of this alpha, which for 0xffff is next to invisible.
		colour.A = 0xff70
	}
	return colour
}

func (t *toolTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return t.Theme.Size(name)
}
