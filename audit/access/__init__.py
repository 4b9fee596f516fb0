"""Who may act: tokens and signed-in browsers."""
