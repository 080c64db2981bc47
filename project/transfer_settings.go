package project

// TransferSettings steer a texture transfer. The zero value is the default.
type TransferSettings struct{}
