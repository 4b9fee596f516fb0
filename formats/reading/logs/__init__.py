"""Servo logs as duty cycles."""
