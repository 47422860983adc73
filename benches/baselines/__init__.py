"""What Cordon is measured against."""
