"""Drag and slip-induced stresses of dilute droplet suspensions (Fintzi and Pierson)."""

__version__ = "0.1.0"
