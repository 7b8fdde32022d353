"""State trees and parameter generation."""
