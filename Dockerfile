FROM python:3.11-slim

WORKDIR /build
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home averted

USER averted
WORKDIR /home/averted
EXPOSE 8000
CMD ["averted", "serve", "--host", "0.0.0.0"]
