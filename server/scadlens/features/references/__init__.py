"""Where a name is defined and used: navigation, rename and the call hierarchy."""
