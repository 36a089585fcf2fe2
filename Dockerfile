FROM python:3.11-slim

# Reports draw names with the system's fonts. Chinese, Japanese and Korean are a package apart.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /build
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home averted

USER averted
WORKDIR /home/averted
EXPOSE 8000
CMD ["averted", "serve", "--host", "0.0.0.0"]
