package project

import (
	"encoding/json"

	"meshmatch/render"
)

// View is how a project is looked at.
type View struct {
	// Cameras has a zero camera for a side that has not been framed yet.
	Cameras [2]render.Camera `json:"cameras"`
	// Linked says that the cameras move together.
	Linked bool `json:"linked"`
	// Overlay names what is drawn on the models.
	Overlay string `json:"overlay"`
	// Display holds the window's other choices, which are saved as they are.
	Display json.RawMessage `json:"display,omitempty"`
}
